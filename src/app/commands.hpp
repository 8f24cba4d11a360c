#pragma once

// The subcommands. Each returns the exit status, or throws InputError or RunError.

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace rankine {

inline constexpr int exit_failed = 1, exit_bad_input = 2, exit_stopped = 75;

struct Arguments {
  std::string case_name;
  std::vector<std::string> assignments;
  std::string output;
  std::optional<std::string> restart;  ///< empty for the output folder's own checkpoint
  bool overwrite = false, quiet = false;
  std::string wall_time, job;
  std::vector<int> cells;
};

/// `to_plot` is set to a snapshot that should be drawn once MPI has ended.
int run_command(const Arguments& arguments, std::filesystem::path& to_plot);
int check_command(const Arguments& arguments);
int converge_command(const Arguments& arguments);
int diff_command(const std::filesystem::path& a, const std::filesystem::path& b);

// These need no MPI.
int plot_command(const std::vector<std::string>& arguments);
int list_command(const std::string& topic);
int new_command(const std::string& name);

/// The folder with the shipped cases and the plotting package.
std::filesystem::path data_folder();
std::string version_text();

}  // namespace rankine
