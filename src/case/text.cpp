#include "case/text.hpp"

#include <fmt/format.h>
#include <iconv.h>

#include <cstring>
#include <fstream>
#include <optional>
#include <sstream>

#include "rankine/error.hpp"

namespace rankine {
namespace {

/// Nothing if the bytes are not text in that encoding.
std::optional<std::string> decoded(std::string bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) return std::nullopt;
  std::string text(2 * bytes.size(), '\0');
  char *in = bytes.data(), *out = text.data();
  std::size_t in_left = bytes.size(), out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left != 0) return std::nullopt;
  return text.substr(0, text.size() - out_left);
}

const char* wide_encoding(const std::string& bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xff\xfe\0\0"sv) || bytes.starts_with("\0\0\xfe\xff"sv)) return "UTF-32";
  if (bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff")) return "UTF-16";
  if (bytes.size() >= 2 && (bytes[0] == 0) != (bytes[1] == 0))
    return bytes[0] == 0 ? "UTF-16BE" : "UTF-16LE";
  return nullptr;
}

std::string without_comment(const std::string& line) {
  char quote = 0;
  for (std::size_t i = 0; i < line.size(); ++i) {
    if (quote == 0 && line[i] == '#') return line.substr(0, i);
    if (quote == '"' && line[i] == '\\') {
      ++i;
    } else if (line[i] == quote) {
      quote = 0;
    } else if (quote == 0 && (line[i] == '"' || line[i] == '\'')) {
      quote = line[i];
    }
  }
  return line;
}

}  // namespace

std::string read_case_text(const std::filesystem::path& path) {
  const std::string name = path.string();
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError(fmt::format("cannot read {}: {}", name, std::strerror(errno)));
  std::string bytes(largest_case_bytes + 1, '\0');
  bytes.resize(file.read(bytes.data(), std::ssize(bytes)).gcount());
  if (bytes.size() > largest_case_bytes)
    throw InputError(name +
                     " is larger than 1 MiB, the limit for a case file. Is it a mesh or a result?");
  if (const char* encoding = wide_encoding(bytes)) bytes = decoded(bytes, encoding).value_or(bytes);
  if (bytes.find('\0') != std::string::npos)
    throw InputError(name + " is not a text file. A case is written in TOML");
  if (bytes.starts_with("\xef\xbb\xbf")) bytes.erase(0, 3);
  if (bytes.ends_with('\x1a')) bytes.pop_back();  // the end-of-file mark of DOS

  std::istringstream lines(bytes);
  const char end = bytes.find('\n') == std::string::npos ? '\r' : '\n';
  std::string text, line;
  for (int number = 1; std::getline(lines, line, end); ++number) {
    while (line.ends_with('\r')) line.pop_back();
    if (line.size() > longest_line)
      throw InputError(
          fmt::format("{}:{}: the line is longer than {} characters. Split it with [define]", name,
                      number, longest_line));
    // A legacy code page does no harm in a comment. Elsewhere its meaning would be a guess.
    if (!decoded(line, "UTF-8")) line = without_comment(line);
    if (!decoded(line, "UTF-8"))
      throw InputError(
          fmt::format("{}:{}: the text is not UTF-8. Save the file as UTF-8", name, number));
    text += line + '\n';
  }
  return text;
}

}  // namespace rankine
