#include <fmt/format.h>
#include <algorithm>
#include <charconv>
#include "mesh/files/elements.hpp"
#include "mesh/files/formats.hpp"
#include "mesh/files/gmsh_scanner.hpp"
#include "rankine/error.hpp"
#include "text/spelling.hpp"

namespace rankine {

namespace {

constexpr std::string_view blanks = " \t\r\f\v";

std::string_view trimmed(std::string_view text) {
  const std::size_t first = text.find_first_not_of(blanks);
  if (first == text.npos) return {};
  return text.substr(first, text.find_last_not_of(blanks) + 1 - first);
}

/// SU2 numbers its elements as VTK does.
const std::map<std::int64_t, int> corner_counts{{3, 2},  {5, 3},  {9, 4}, {10, 4},
                                                {12, 8}, {13, 6}, {14, 5}};

/// The file is lines of KEYWORD= value, each followed by its data. It trusts no count: memory grows
/// only with the lines that are there.
class Su2Parser {
 public:
  Su2Parser(std::string_view text, const std::string& origin, Share share)
      : rest_(text), origin_(origin), share_(std::move(share)) {}

  std::int64_t progress() const { return -std::ssize(rest_); }

  ElementFile parse() {
    while (next_line()) {
      if (dimension_ == 0 && line_.find('=') == line_.npos) continue;  // a title
      const std::string key = keyword();
      if (key.starts_with("ffd_")) break;  // boxes for shape design follow the mesh
      read_section(key);
    }
    line_number_ = 0;
    for (const auto& [key, present] :
         {std::pair{"NDIME=", dimension_ > 0}, {"NELEM=", has_cells_}, {"NPOIN=", has_points_}})
      if (!present) fail(fmt::format("the file is cut off, or is no SU2 mesh: it has no {}", key));
    if (markers_ < promised_markers_)
      fail(fmt::format("the file is cut off: it has {} of its {} markers", markers_,
                       promised_markers_));
    return std::move(file_);
  }

 private:
  void read_section(const std::string& key) {
    if ((key == "nzone" && count() > 1) || (key == "ndime" && dimension_ > 0))
      fail("the file has several zones, and only one can be read", "Save one of them on its own");
    if (key == "aoa_offset" || key == "aos_offset") read_offset(key);
    if (key == "ndime") {
      const std::int64_t dimension = count();
      if (dimension != 2 && dimension != 3) fail("NDIME must be 2 or 3");
      dimension_ = static_cast<int>(dimension);
    }
    if (key == "nelem") read_elements(count(), 0);
    if (key == "npoin") read_points(count());
    if (key == "nmark") promised_markers_ = count();
    if (key == "marker_tag") read_marker();
    if (key == "nperiodic") skip_periodic(count());
  }

  void read_offset(const std::string& key) {
    if (const auto degrees = number<double>("an angle"); degrees != 0)
      file_.warnings.push_back(fmt::format(
          "{} is ignored. SU2 would add those {:g} degrees to the angle of the flow, so turn the "
          "case's velocity by as much",
          key == "aoa_offset" ? "AOA_OFFSET" : "AOS_OFFSET", degrees));
  }

  void read_points(std::int64_t total) {
    if (dimension_ == 0) fail("NDIME= must come first");
    share_.start(total);
    has_points_ = has_points_ || total > 0;
    for (std::int64_t i = 0; i < total; ++i) {
      need_data("points", i, total);
      if (!share_.takes()) continue;
      Point position{};
      for (int k = 0; k < dimension_; ++k) position[k] = number<double>("a coordinate");
      if (!std::isfinite(dot(position, position))) fail("a point has no finite position");
      file_.nodes.push_back({i, position});
    }
  }

  void read_marker() {
    if (line_.empty()) fail("the marker has no name");
    if (line_ == "SEND_RECEIVE")
      fail("this is one piece of a split mesh, or a periodic one for SU2 6 or older",
           "Give the mesh that it was made from");
    file_.names[{dimension_ - 1, ++markers_}] = line_;
    if (!next_line()) fail("the file is cut off before MARKER_ELEMS=");
    if (keyword() != "marker_elems") fail("MARKER_ELEMS= must follow MARKER_TAG=");
    read_elements(count(), markers_);
  }

  void read_elements(std::int64_t total, int marker) {
    if (dimension_ == 0) fail("NDIME= must come first");
    share_.start(total, has_cells_ && marker == 0);
    has_cells_ = has_cells_ || marker == 0;
    const int dimension = dimension_ - (marker == 0 ? 0 : 1);
    std::vector<std::int64_t> nodes;
    for (std::int64_t i = 0; i < total; ++i) {
      need_data("elements", i, total);
      if (!share_.takes()) continue;
      const auto code = number<std::int64_t>("an element's type");
      // VTK's own curved types, or SU2's, which count the order in hundreds.
      if ((code >= 21 && code <= 37) ||
          (code > 100 && code < 100000 && corner_counts.contains(code % 100)))
        fail(fmt::format(
                 "type {} is an element of order {}, and only order 1 can be read from SU2 files",
                 code, code < 100 ? 2 : code / 100 % 100 + 1),
             "Export the mesh at that order, or keep its curves as a Gmsh or CGNS file");
      const auto type = static_cast<CellType>(code);
      if (!corner_counts.contains(code) || dimension_of(type) != dimension)
        fail(fmt::format("{} is not the type of a {}D element", code, dimension));
      nodes.resize(corner_counts.at(code));
      for (std::int64_t& node : nodes) node = number<std::int64_t>("a point's number");
      if (type == CellType::prism)  // to Gmsh's winding
        std::swap_ranges(nodes.begin(), nodes.begin() + 3, nodes.begin() + 3);
      file_.add_element(i, type, nodes, marker);
      file_.elements.back().precedence = marker;
    }
  }

  /// Older files end with transforms of four lines each, which nothing uses.
  void skip_periodic(std::int64_t transforms) {
    for (; transforms > 0; --transforms)
      for (int i = 0; i < 4; ++i)
        if (!next_line()) return;
  }

  /// Moves to the next line that is not blank or a comment.
  bool next_line() {
    for (line_ = {}; line_.empty() && !rest_.empty(); ++line_number_) {
      const std::string_view line = rest_.substr(0, rest_.find('\n'));
      rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
      line_ = trimmed(line.substr(0, line.find('%')));
      if (line_.starts_with('#')) line_ = {};
    }
    return !line_.empty();
  }

  void need_data(std::string_view items, std::int64_t done, std::int64_t total) {
    const bool cut_off = !next_line();
    if (cut_off || line_.find('=') != line_.npos)
      fail(fmt::format("{} after {} of {} {}", cut_off ? "the file is cut off" : "the list ends",
                       done, total, items));
  }

  /// In lower case. It leaves the line's value.
  std::string keyword() {
    const std::size_t equals = line_.find('=');
    if (equals == line_.npos)
      fail(fmt::format("\"{}\" stands where a keyword such as NPOIN= should be", excerpt(line_)));
    const std::string_view key = trimmed(line_.substr(0, equals));
    line_ = trimmed(line_.substr(equals + 1));
    return lower_case(std::string(key));
  }

  template <class Number>
  Number number(std::string_view what) {
    std::string word(line_.substr(0, line_.find_first_of(blanks)));
    if (word.empty())
      fail(fmt::format("the {} where {} should be", rest_.empty() ? "file is cut off" : "line ends",
                       what));
    line_ = trimmed(line_.substr(word.size()));
    const std::string shown = word;
    std::ranges::replace(word, 'D', 'e');  // Fortran's exponent
    Number value{};
    const char* const end = word.data() + word.size();
    const auto [stop, error] = std::from_chars(word.data() + word.starts_with('+'), end, value);
    if (error != std::errc{} || stop != end)
      fail(fmt::format("\"{}\" stands where {} should be", excerpt(shown), what));
    return value;
  }

  std::int64_t count() {
    const auto value = number<std::int64_t>("a count");
    if (value < 0) fail("the count is negative");
    return value;
  }

  [[noreturn]] void fail(std::string_view cause,
                         std::string_view cure = "Copy or export the SU2 mesh again") const {
    throw InputError(fmt::format("{}: {}{}. {}.", origin_,
                                 line_number_ > 0 ? fmt::format("line {}: ", line_number_) : "",
                                 cause, cure));
  }

  std::string_view rest_, line_;
  const std::string& origin_;
  Share share_;
  std::int64_t line_number_ = 0, promised_markers_ = 0;
  int dimension_ = 0, markers_ = 0;
  bool has_cells_ = false, has_points_ = false;
  ElementFile file_;
};

}  // namespace

MeshData parse_su2(std::string_view text, const std::string& origin, const Share& share) {
  Su2Parser parser(text, origin, share);
  return assemble([&] { return parser.parse(); }, [&] { return parser.progress(); }, origin, false);
}

}  // namespace rankine
