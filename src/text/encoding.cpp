#include "text/encoding.hpp"

#include <iconv.h>

#include <algorithm>
#include <cstdint>
#include <optional>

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

}  // namespace

bool is_utf8(const std::string& bytes) { return decoded(bytes, "UTF-8").has_value(); }

bool is_wide(const std::string& bytes) { return wide_encoding(bytes) != nullptr; }

std::string as_plain_text(std::string bytes) {
  if (const char* encoding = wide_encoding(bytes)) bytes = decoded(bytes, encoding).value_or(bytes);
  if (bytes.starts_with("\xef\xbb\xbf")) bytes.erase(0, 3);
  if (bytes.find('\n') == std::string::npos) std::ranges::replace(bytes, '\r', '\n');
  return bytes;
}

}  // namespace rankine
