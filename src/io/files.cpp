#include "io/files.hpp"

#include <cstring>
#include <fstream>

#include <algorithm>
#include "parallel/collective.hpp"
#include "rankine/error.hpp"
#include "text/encoding.hpp"

namespace rankine {

namespace fs = std::filesystem;

namespace {

/// Where `path` is written before it gets its name.
fs::path temporary_for(const fs::path& path) { return path.string() + ".part"; }

}  // namespace

void write_text(const fs::path& path, const std::string& text) {
  const fs::path temporary = temporary_for(path);
  std::ofstream file(temporary, std::ios::binary);
  file << text;
  file.close();
  if (!file) {
    const std::string reason = std::strerror(errno);
    std::error_code ignored;
    fs::remove(temporary, ignored);
    throw RunError("cannot write " + path.string() + ": " + reason);
  }
  fs::rename(temporary, path);
}

std::string file_name_part(const std::string& name) {
  std::string part = name.substr(0, 80);
  std::ranges::replace_if(
      part, [](unsigned char c) { return c > 127 || (std::isalnum(c) == 0 && c != '-'); }, '_');
  return part;
}

std::string csv_name(const std::string& name) {
  std::string plain = name;
  std::ranges::replace_if(
      plain,
      [](unsigned char c) { return c < ' ' || c == ',' || c == ';' || c == '"' || c == '#'; }, '_');
  if (plain.find_first_of("=+-@ ") == 0) plain[0] = '_';
  return plain;
}

void write_together(const fs::path& path, const std::function<void(const fs::path&)>& write) {
  const fs::path temporary = temporary_for(path);
  try {
    write(temporary);
  } catch (const RunError&) {
    std::error_code ignored;
    if (this_rank() == 0) fs::remove(temporary, ignored);
    throw;
  }
  on_root([&] { fs::rename(temporary, path); });
}

std::string read_text(const std::filesystem::path& path, std::size_t most_bytes,
                      const std::string& kind) {
  std::ifstream file(path, std::ios::binary);
  if (!file)
    throw InputError(fmt::format("cannot read {}: {}", path.string(), std::strerror(errno)));
  std::string bytes(most_bytes + 1, '\0');
  bytes.resize(file.read(bytes.data(), std::ssize(bytes)).gcount());
  if (bytes.size() > most_bytes)
    throw InputError(fmt::format("{} is larger than {} MiB, the limit for {}", path.string(),
                                 most_bytes >> 20U, kind));
  bytes = as_plain_text(std::move(bytes));
  if (bytes.ends_with('\x1a')) bytes.pop_back();  // the end-of-file mark of DOS
  return bytes;
}

}  // namespace rankine
