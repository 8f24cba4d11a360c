#include "io/files.hpp"

#include <cstring>
#include <fstream>

#include "parallel/collective.hpp"
#include "rankine/error.hpp"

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

}  // namespace rankine
