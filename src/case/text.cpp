#include "case/text.hpp"

#include <fmt/format.h>

#include <sstream>

#include "io/files.hpp"
#include "rankine/error.hpp"
#include "text/encoding.hpp"

namespace rankine {
namespace {

/// The place of the first `mark` that is in no string, or else the line's size.
std::size_t find_unquoted(const std::string& line, std::string_view mark) {
  char quote = 0;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (quote == 0 && line.compare(i, mark.size(), mark) == 0) return i;
    if (quote == '"' && line[i] == '\\') {
      ++i;
    } else if (line[i] == quote) {
      quote = 0;
    } else if (quote == 0 && (line[i] == '"' || line[i] == '\'')) {
      quote = line[i];
    }
  }
  return line.size();
}

}  // namespace

std::string read_case_text(const std::filesystem::path& path) {
  const std::string name = path.string();
  std::string bytes = read_text(path, largest_case_bytes, "a case file. Is it a mesh or a result?");
  if (bytes.find('\0') != std::string::npos)
    throw InputError(name + " is not a text file. A case is written in TOML");

  std::istringstream lines(bytes);
  std::string text, line;
  for (int number = 1; std::getline(lines, line); ++number) {
    while (line.ends_with('\r')) line.pop_back();
    if (line.size() > longest_line)
      throw InputError(
          fmt::format("{}:{}: the line is longer than {} characters. Split it with [define]", name,
                      number, longest_line));
    // A legacy code page does no harm in a comment. Elsewhere its meaning would be a guess.
    if (!is_utf8(line)) line.resize(find_unquoted(line, "#"));
    if (!is_utf8(line))
      throw InputError(
          fmt::format("{}:{}: the text is not UTF-8. Save the file as UTF-8", name, number));
    // Text pasted from a web page has no-break spaces, which look like any other.
    for (std::size_t at = 0; (at = find_unquoted(line, "\xc2\xa0")) < line.size();)
      line.replace(at, 2, " ");
    text += line + '\n';
  }
  return text;
}

}  // namespace rankine
