#pragma once

#include <string>

namespace rankine {

bool is_utf8(const std::string& bytes);
/// Whether they start as UTF-16 or UTF-32.
bool is_wide(const std::string& bytes);

/// Undoes what editors do to text: UTF-16 or UTF-32, a byte-order mark, and lines that end in a
/// bare carriage return. A binary Gmsh file stays as it is.
std::string as_plain_text(std::string bytes);

}  // namespace rankine
