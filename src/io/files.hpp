#pragma once

#include <filesystem>
#include <functional>
#include <string>

namespace rankine {

/// Writes a text file under another name and renames it, so that it is never half there. This rank
/// only; throws RunError.
void write_text(const std::filesystem::path& path, const std::string& text);

/// A name from a mesh or a case as part of a file's name: all but letters, digits, - and _ become
/// _.
std::string file_name_part(const std::string& name);
/// The same as a cell of a CSV file. It has no quotes or separators, and is no formula to a
/// spreadsheet.
std::string csv_name(const std::string& name);

/// As write_text(), for a file that all ranks write: write(temporary) must leave it complete.
/// Collective.
void write_together(const std::filesystem::path& path,
                    const std::function<void(const std::filesystem::path&)>& write);

/// A user's text file, after as_plain_text(). Throws InputError, which for one of more than
/// `most_bytes` says of what `kind` that is the limit.
std::string read_text(const std::filesystem::path& path, std::size_t most_bytes,
                      const std::string& kind);

}  // namespace rankine
