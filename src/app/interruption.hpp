#pragma once

#include <string>

namespace rankine {

/// Seconds since the program started.
double elapsed();

/// From now on SIGUSR1, SIGTERM and SIGINT only leave a mark, and a file size limit fails the write
/// and not the process.
void catch_signals();
/// The signal that this rank has had, or 0.
int caught_signal();

/// Seconds from [[HH:]MM:]SS or Slurm's D-HH:MM:SS. Throws InputError.
double parse_duration(const std::string& text);
/// As H:MM:SS.
std::string duration_text(double seconds);

}  // namespace rankine
