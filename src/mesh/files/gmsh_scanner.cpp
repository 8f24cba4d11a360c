#include "mesh/files/gmsh_scanner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <type_traits>
#include <utility>

#include "rankine/error.hpp"

namespace rankine {
namespace {

bool is_space(char c) { return c == ' ' || (c >= '\t' && c <= '\r'); }

}  // namespace

std::string excerpt(std::string_view text) {
  std::string start(text.substr(0, 32));
  std::ranges::replace_if(
      start, [](char c) { return c < ' ' || c > '~'; }, '?');
  return start;
}

GmshScanner::GmshScanner(std::string_view bytes, std::string origin)
    : bytes_(bytes), origin_(std::move(origin)) {
  accept("\xEF\xBB\xBF");  // the byte order mark of Windows editors
}

template <class Number>
Number GmshScanner::number() {
  if (in_binary_data_) {
    std::array<char, sizeof(Number)> raw;
    if (bytes_.size() - position_ < raw.size()) fail_cut_off();
    position_ += bytes_.copy(raw.data(), raw.size(), position_);
    if (swap_bytes_) std::ranges::reverse(raw);
    return std::bit_cast<Number>(raw);
  }
  const std::string_view text = word();
  const char* const end = text.data() + text.size();
  Number value{};
  const auto [stop, error] = std::from_chars(text.data() + text.starts_with('+'), end, value);
  if (error != std::errc{} || stop != end)
    fail(fmt::format("\"{}\" stands where {} should be", excerpt(text),
                     std::is_integral_v<Number> ? "an integer" : "a number"));
  return value;
}

void GmshScanner::read_byte_order(int size_width) {
  if (size_width != 4 && size_width != 8) fail("the data size is neither 4 nor 8");
  size_width_ = size_width;
  binary_file_ = true;
  start_data();
  const int one = integer();
  swap_bytes_ = one == 1 << 24;
  if (one != 1 && !swap_bytes_) fail("the header says binary, but no binary data follow");
}

void GmshScanner::start_data() {
  if (!binary_file_) return;
  rest_of_line();
  in_binary_data_ = true;
}

std::string_view GmshScanner::open_section() {
  for (skip_space(); position_ < bytes_.size(); skip_space()) {
    if (bytes_[position_] == '$') return section_ = word();
    position_ = std::min(bytes_.find('\n', position_), bytes_.size());
  }
  return {};
}

void GmshScanner::close_section() {
  in_binary_data_ = false;
  if (accept(end_marker())) return;
  fail(fmt::format("\"{}\" stands where {} should be", excerpt(word()), end_marker()));
}

void GmshScanner::skip_section() {
  const std::size_t end = bytes_.find(end_marker(), position_);
  if (end == bytes_.npos) fail_cut_off();
  position_ = end;
  close_section();
}

std::string_view GmshScanner::word() {
  skip_space();
  if (position_ == bytes_.size()) fail_cut_off();
  const std::size_t start = position_;
  while (position_ < bytes_.size() && !is_space(bytes_[position_])) ++position_;
  return bytes_.substr(start, position_ - start);
}

std::string_view GmshScanner::rest_of_line() {
  const std::size_t end = bytes_.find('\n', position_);
  if (end == bytes_.npos) fail_cut_off();
  std::string_view line = bytes_.substr(position_, end - position_);
  position_ = end + 1;
  while (!line.empty() && is_space(line.front())) line.remove_prefix(1);
  while (!line.empty() && is_space(line.back())) line.remove_suffix(1);
  return line;
}

bool GmshScanner::accept(std::string_view keyword) {
  skip_space();
  if (!bytes_.substr(position_).starts_with(keyword)) return false;
  position_ += keyword.size();
  return true;
}

int GmshScanner::integer() { return number<std::int32_t>(); }

std::int64_t GmshScanner::wide_integer() {
  if (in_binary_data_ && size_width_ == 4) return number<std::uint32_t>();
  return number<std::int64_t>();
}

double GmshScanner::real() { return number<double>(); }

void GmshScanner::skip(std::int64_t count, int width) {
  if (!in_binary_data_) {
    for (; count > 0; --count) word();
    return;
  }
  const std::int64_t size = count * (width > 0 ? width : size_width_);
  if (std::cmp_greater(size, bytes_.size() - position_)) fail_cut_off();
  position_ += size;
}

std::int64_t GmshScanner::plausible(std::int64_t count) const {
  if (count < 0 || std::cmp_greater(count, bytes_.size() - position_))
    fail(fmt::format("the count {} does not fit the size of the file", count));
  return count;
}

void GmshScanner::fail(std::string_view cause) const {
  if (bytes_.find(end_marker()) == bytes_.npos) fail_cut_off();
  const auto line = 1 + std::ranges::count(bytes_.substr(0, position_), '\n');
  const std::string place =
      binary_file_ ? fmt::format("byte {}", position_) : fmt::format("line {}", line);
  throw InputError(fmt::format("{}: {}, in {}: {}. Export the mesh from Gmsh again.", origin_,
                               place, excerpt(section_), cause));
}

void GmshScanner::fail_cut_off() const {
  throw InputError(
      fmt::format("{}: the Gmsh file is cut off: its section {} does not end. Copy the file "
                  "again, or export it again in format 4.1 or 2.2.",
                  origin_, excerpt(section_)));
}

void GmshScanner::skip_space() {
  while (position_ < bytes_.size() && is_space(bytes_[position_])) ++position_;
}

std::string GmshScanner::end_marker() const { return fmt::format("$End{}", section_.substr(1)); }

}  // namespace rankine
