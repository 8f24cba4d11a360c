#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace rankine {

/// Takes words and numbers from a Gmsh file, as text or as binary. Throws InputError rather than
/// pass the file's end.
class GmshScanner {
 public:
  GmshScanner(std::string_view bytes, std::string origin);

  /// Reads the integer 1 with which a binary file shows its byte order.
  void read_byte_order(int size_width);
  /// Numbers are binary from the next line to the section's end, if the file is binary.
  void start_data();

  /// Moves into the next section and returns its heading, such as $Nodes, or nothing at the file's
  /// end.
  std::string_view open_section();
  void close_section();
  void skip_section();

  std::string_view word();
  std::string_view rest_of_line();
  /// Passes `keyword` if it comes next.
  bool accept(std::string_view keyword);
  int integer();
  /// What format 4.1 stores as a size_t.
  std::int64_t wide_integer();
  double real();
  /// Passes so many numbers unread: wide integers, or numbers of `width` bytes in a binary file.
  void skip(std::int64_t count, int width = 0);
  /// Refuses a number of items that the rest of the file has no room for.
  std::int64_t plausible(std::int64_t count) const;

  std::int64_t position() const { return static_cast<std::int64_t>(position_); }
  /// Reports a fault at the present position.
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  void skip_space();
  std::string end_marker() const;
  [[noreturn]] void fail_cut_off() const;
  template <class Number>
  Number number();

  std::string_view bytes_;
  std::string origin_;
  std::size_t position_ = 0;
  std::string_view section_;
  bool binary_file_ = false;
  bool in_binary_data_ = false;
  bool swap_bytes_ = false;
  int size_width_ = 8;
};

/// The start of `text` in plain ASCII, for messages.
std::string excerpt(std::string_view text);

}  // namespace rankine
