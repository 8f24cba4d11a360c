#pragma once

#include <filesystem>
#include <functional>
#include <string>

namespace rankine {

/// Writes a text file under another name and renames it, so that it is never half there. This rank
/// only; throws RunError.
void write_text(const std::filesystem::path& path, const std::string& text);

/// The same for a file that all ranks write: write(temporary) must leave it complete. Collective.
void write_together(const std::filesystem::path& path,
                    const std::function<void(const std::filesystem::path&)>& write);

}  // namespace rankine
