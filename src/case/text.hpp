#pragma once

#include <filesystem>
#include <string>

namespace rankine {

inline constexpr std::size_t largest_case_bytes = 1 << 20;
inline constexpr std::size_t longest_line = 16000;

/// A case file as UTF-8 with plain line ends, however it was saved. Throws InputError.
std::string read_case_text(const std::filesystem::path& path);

}  // namespace rankine
