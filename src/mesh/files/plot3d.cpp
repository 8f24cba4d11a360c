// Plot3D grids: Walatka et al. (1990), chapter 8. A file does not say which of the format's many
// layouts it has, so each is tried against its length.

#include <fmt/format.h>

#include <bit>
#include <charconv>
#include <cstring>

#include "mesh/files/blocks.hpp"
#include "mesh/files/formats.hpp"
#include "mesh/files/gmsh_scanner.hpp"
#include "rankine/error.hpp"

namespace rankine {
namespace {

[[noreturn]] void refuse_grid(const std::string& origin, const std::string& cause) {
  throw InputError(fmt::format("{}: {}.", origin, cause));
}

/// Numbers as Fortran's list-directed output has them: 3*0.5 is three, and D marks an exponent.
class TextNumbers {
 public:
  TextNumbers(std::string_view text, const std::string& origin)
      : text_(text), rest_(text), origin_(&origin) {}

  // As BinaryNumbers has them. Lengths count numbers.
  static constexpr double integer_length = 1, real_length = 1, mark_length = 0;
  static constexpr const char* unit = "numbers";
  static bool takes_mark(double /*length*/) { return true; }

  double length() const {
    TextNumbers copy = *this;
    double count = 0;
    while (copy.next_word()) count += static_cast<double>(copy.repeats_);
    // A few repeats could ask for any amount of memory.
    if (count > 64.0 * static_cast<double>(text_.size()))
      refuse_grid(*origin_,
                  "its repeat counts make more than 64 numbers of each byte. Write them out");
    return count;
  }
  std::int64_t place() const { return -std::ssize(rest_); }
  /// NaN at the end.
  double real() {
    if (repeats_ == 0 && !next_word()) return NAN;
    --repeats_;
    std::string word(word_.substr(word_.starts_with('+') ? 1 : 0));
    std::ranges::replace_if(
        word, [](char c) { return c == 'D' || c == 'd'; }, 'e');
    double value = 0;
    const auto [stop, error] = std::from_chars(word.data(), word.data() + word.size(), value);
    if (error != std::errc() || stop != word.data() + word.size())
      refuse_grid(
          *origin_,
          fmt::format("line {}: \"{}\" stands where a number should be. Export the Plot3D "
                      "grid again",
                      1 + std::ranges::count(text_.substr(0, word_.data() - text_.data()), '\n'),
                      excerpt(word_)));
    return value;
  }
  double integer() { return real(); }
  void skip(std::int64_t count, double /*length*/) {
    while (count > 0 && (repeats_ > 0 || next_word())) {
      const std::int64_t taken = std::min(count, repeats_);
      count -= taken;
      repeats_ -= taken;
    }
  }

 private:
  bool next_word() {
    const auto is_gap = [](char c) { return c == ',' || static_cast<unsigned char>(c) <= ' '; };
    const auto* const first = std::ranges::find_if_not(rest_, is_gap);
    word_ = {first, std::find_if(first, rest_.end(), is_gap)};
    rest_ = {word_.end(), rest_.end()};
    repeats_ = word_.empty() ? 0 : 1;
    if (const std::size_t star = word_.find('*'); star != std::string_view::npos) {
      int count = 0;
      if (std::from_chars(word_.data(), &word_[star], count).ptr == &word_[star] && count > 0) {
        repeats_ = count;
        word_.remove_prefix(star + 1);
      }
    }
    return repeats_ > 0;
  }

  std::string_view text_, rest_, word_;
  const std::string* origin_;
  std::int64_t repeats_ = 0;  ///< of the word, that are left
};

class BinaryNumbers {
 public:
  BinaryNumbers(std::string_view bytes, bool swapped, bool has_marks, int real_bytes)
      : real_length(real_bytes), mark_length(has_marks ? 4 : 0), rest_(bytes), swapped_(swapped) {}

  static constexpr double integer_length = 4;
  double real_length, mark_length;  ///< Fortran puts a record's length before and after it
  static constexpr const char* unit = "bytes";
  bool takes_mark(double length) { return mark_length == 0 || integer() == length; }

  double length() const { return static_cast<double>(rest_.size()); }
  std::int64_t place() const { return -std::ssize(rest_); }
  double real() { return real_length == 4 ? next<float>() : next<double>(); }
  double integer() { return next<std::int32_t>(); }
  void skip(std::int64_t count, double length) {
    rest_.remove_prefix(
        std::min(static_cast<std::size_t>(count * std::llround(length)), rest_.size()));
  }

 private:
  template <class T>
  double next() {
    std::array<char, sizeof(T)> bytes{};
    if (rest_.size() < bytes.size()) return NAN;
    std::memcpy(bytes.data(), rest_.data(), bytes.size());
    rest_.remove_prefix(bytes.size());
    if (swapped_) std::ranges::reverse(bytes);
    return std::bit_cast<T>(bytes);
  }

  std::string_view rest_;
  bool swapped_;
};

/// One reading of a file's head.
template <class Numbers>
struct Layout {
  Numbers in;  ///< after the head
  int axes = 0;
  bool has_iblank = false;
  std::vector<Block> blocks{};
  double length = 0;  ///< of such a file

  double point_length() const {
    return axes * in.real_length + (has_iblank ? in.integer_length : 0);
  }

  /// False if that is no head.
  bool read_head(bool has_count, double file_length) {
    const auto read_record = [&](double count, const auto& take) {
      length += count * in.integer_length + 2 * in.mark_length;
      if (length > file_length || !in.takes_mark(count * in.integer_length)) return false;
      for (std::int64_t i = 0; static_cast<double>(i) < count; ++i) {
        const double value = in.integer();
        if (!(value >= 1 && value <= INT_MAX) || value != std::floor(value)) return false;
        take(i, value);
      }
      return in.takes_mark(count * in.integer_length);
    };
    double count = 1;
    if (has_count && !read_record(1, [&](std::int64_t /*i*/, double value) { count = value; }))
      return false;
    if (!read_record(count * axes, [&](std::int64_t i, double value) {
          (i % axes == 0 ? blocks.emplace_back() : blocks.back()).points[i % axes] =
              std::llround(value);
        }))
      return false;
    for (const Block& block : blocks) {
      double points = 1;
      for (const std::int64_t along : block.points) points *= static_cast<double>(along);
      length += points * point_length() + 2 * in.mark_length;
    }
    return std::ranges::all_of(blocks, [&](const Block& block) {
      return block.dimension() >= 2 && block.dimension() == blocks[0].dimension();
    });
  }
};

template <class Numbers>
class Plot3dParser {
 public:
  /// The file is one of the `readings`.
  Plot3dParser(std::vector<Numbers> readings, const std::string& origin, Share share)
      : readings_(std::move(readings)), origin_(origin), share_(std::move(share)) {}

  std::int64_t progress() const { return layout_ ? layout_->in.place() : 0; }

  ElementFile parse() {
    Layout<Numbers>& layout = layout_.emplace(find_layout());
    std::int64_t points = 0, cells = 0;
    for (Block& block : layout.blocks) {
      block.first_tag = std::exchange(points, points + block.point_count());
      cells += block.cell_count();
    }
    file_.has_blocks = true;
    const Slice slice = share_.slice();
    for (std::int64_t tag = slice.first(points); tag < slice.end(points); ++tag)
      file_.nodes.push_back({tag, {}});
    int number = 0;
    std::int64_t before = 0;
    for (const Block& block : layout.blocks) {
      read_points(layout, block, ++number, slice.first(points));
      block.add_cells(std::max<std::int64_t>(0, slice.first(cells) - before),
                      std::min(block.cell_count(), slice.end(cells) - before), number, 6 * number,
                      file_);
      before += block.cell_count();
    }
    return std::move(file_);
  }

 private:
  /// The one that fits, or else a message about the likeliest.
  Layout<Numbers> find_layout() const {
    const double length = readings_[0].length();
    std::optional<Layout<Numbers>> nearest;
    const auto miss = [&](const Layout<Numbers>& layout) {  // More files are cut than have grown.
      return std::tuple(layout.length != length, layout.in.mark_length == 0, layout.length < length,
                        std::abs(layout.length - length));
    };
    for (const Numbers& in : readings_)
      for (const bool has_count : {true, false})
        for (const int axes : {3, 2})
          for (const bool has_iblank : {false, true})
            if (Layout<Numbers> layout{in, axes, has_iblank};
                layout.read_head(has_count, length) && (!nearest || miss(layout) < miss(*nearest)))
              nearest = std::move(layout);
    if (!nearest)
      refuse_grid(origin_,
                  "this is no Plot3D grid, which starts with its number of blocks and their sizes, "
                  "each in 2D or each in 3D");
    if (const Block::Index& size = nearest->blocks[0].points; nearest->length != length)
      refuse_grid(
          origin_,
          fmt::format("the file is cut off, or is no Plot3D grid: it has {:.0f} {}, and {} "
                      "block{} of {} x {}{} points would have {:.0f}. Copy or export it again",
                      length, Numbers::unit, nearest->blocks.size(),
                      nearest->blocks.size() > 1 ? "s, the first" : "", size[0], size[1],
                      nearest->axes == 3 ? fmt::format(" x {}", size[2]) : "", nearest->length));
    return *nearest;
  }

  /// All of a block's x come first. This rank's nodes start at `first_own`.
  void read_points(Layout<Numbers>& layout, const Block& block, int number,
                   std::int64_t first_own) {
    Numbers& in = layout.in;
    const std::int64_t count = block.point_count(), start = first_own - block.first_tag;
    const std::int64_t from = std::clamp<std::int64_t>(start, 0, count),
                       to = std::clamp<std::int64_t>(start + std::ssize(file_.nodes), 0, count);
    const auto take_mark = [&] {
      if (!in.takes_mark(static_cast<double>(count) * layout.point_length()))
        refuse_grid(origin_, fmt::format("the record of block {} is damaged. Copy or export the "
                                         "Plot3D grid again",
                                         number));
    };
    take_mark();
    for (int k = 0; k < layout.axes + (layout.has_iblank ? 1 : 0); ++k) {
      const bool is_iblank = k == layout.axes;
      const double length = is_iblank ? in.integer_length : in.real_length;
      in.skip(from, length);
      for (std::int64_t i = from; i < to; ++i) {
        const double value = is_iblank ? in.integer() : in.real();
        if (is_iblank && value == 0)
          refuse_grid(origin_, fmt::format("block {} has holes in its IBLANK. Overset grids cannot "
                                           "be read: blocks must meet point to point",
                                           number));
        if (!std::isfinite(value * value))
          refuse_grid(origin_, fmt::format("a point of block {} has no finite position", number));
        if (!is_iblank) file_.nodes[i - start].position[k] = value;
      }
      in.skip(count - to, length);
      share_.forget();
    }
    take_mark();
  }

  std::vector<Numbers> readings_;
  const std::string& origin_;
  Share share_;
  std::optional<Layout<Numbers>> layout_;
  ElementFile file_;
};

template <class Numbers>
MeshData parse_as(std::vector<Numbers> readings, const std::string& origin, const Share& share) {
  Plot3dParser<Numbers> parser(std::move(readings), origin, share);
  return assemble([&] { return parser.parse(); }, [&] { return parser.progress(); }, origin, false);
}

}  // namespace

MeshData parse_plot3d(std::string_view bytes, const std::string& origin, const Share& share) {
  // A binary file's first count has a byte of zero.
  if (bytes.substr(0, 4).find('\0') == std::string_view::npos)
    return parse_as(std::vector{TextNumbers(bytes, origin)}, origin, share);
  std::vector<BinaryNumbers> readings;
  for (const bool swapped : {false, true})
    for (const bool has_marks : {true, false})
      for (const int real_bytes : {8, 4})
        readings.emplace_back(bytes, swapped, has_marks, real_bytes);
  return parse_as(std::move(readings), origin, share);
}

}  // namespace rankine
