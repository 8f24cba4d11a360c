#include <fmt/format.h>

#include "mesh/files/elements.hpp"
#include "mesh/files/formats.hpp"
#include "parallel/collective.hpp"
#include "rankine/error.hpp"

#if defined(RANKINE_HAVE_CGNS)
#include <cgns_io.h>
#include <cgnslib.h>
#include <dlfcn.h>

#include <algorithm>
#include <memory>
#include <numeric>
#include <utility>

namespace rankine {
namespace {

/// The corners that each edge joins, in the order in which CGNS lists the nodes on them.
const std::vector<std::array<int, 2>>& cgns_edges(CellType type) {
  // clang-format off
  static const std::map<CellType, std::vector<std::array<int, 2>>> edges{
      {CellType::tetrahedron, {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}}},
      {CellType::pyramid, {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {0, 4}, {1, 4}, {2, 4}, {3, 4}}},
      {CellType::prism, {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 4}, {2, 5}, {3, 4}, {4, 5}, {5, 3}}},
      {CellType::hexahedron, {{0, 1}, {1, 2}, {2, 3}, {3, 0}, {0, 4}, {1, 5}, {2, 6}, {3, 7},
                              {4, 5}, {5, 6}, {6, 7}, {7, 4}}}};
  // clang-format on
  return dimension_of(type) == 3 ? edges.at(type) : gmsh_edges(type);
}

struct CgnsKind {
  CellType type;
  int corners, order;
};

const std::map<int, CgnsKind>& cgns_kinds() {
  static const auto kinds = [] {
    std::map<int, CgnsKind> all;
    const auto add = [&](CellType type, int corners, const std::vector<std::vector<int>>& orders) {
      for (int order = 1; order <= std::ssize(orders); ++order)
        for (const int code : orders[order - 1]) all[code] = {type, corners, order};
    };
    using enum CellType;
    // clang-format off
    add(segment, 2, {{BAR_2}, {BAR_3}, {BAR_4}, {BAR_5}});
    add(triangle, 3, {{TRI_3}, {TRI_6}, {TRI_9, TRI_10}, {TRI_12, TRI_15}});
    add(quadrilateral, 4, {{QUAD_4}, {QUAD_8, QUAD_9}, {QUAD_12, QUAD_16}, {QUAD_P4_16, QUAD_25}});
    add(tetrahedron, 4, {{TETRA_4}, {TETRA_10}, {TETRA_16, TETRA_20}, {TETRA_22, TETRA_34, TETRA_35}});
    add(pyramid, 5, {{PYRA_5}, {PYRA_13, PYRA_14}, {PYRA_21, PYRA_29, PYRA_30}, {PYRA_P4_29, PYRA_50, PYRA_55}});
    add(prism, 6, {{PENTA_6}, {PENTA_15, PENTA_18}, {PENTA_24, PENTA_38, PENTA_40}, {PENTA_33, PENTA_66, PENTA_75}});
    add(hexahedron, 8, {{HEXA_8}, {HEXA_20, HEXA_27}, {HEXA_32, HEXA_56, HEXA_64}, {HEXA_44, HEXA_98, HEXA_125}});
    // clang-format on
    return all;
  }();
  return kinds;
}

/// A damaged file stays open in the library's own HDF5, which need not be ours. At the exit that
/// would print pages about it.
void silence_exit() {
  Dl_info library{};
  if (dladdr(reinterpret_cast<void*>(&cg_open), &library) == 0) return;
  void* handle = dlopen(library.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
  if (handle == nullptr) return;
  if (void* function = dlsym(handle, "H5dont_atexit")) reinterpret_cast<int (*)()>(function)();
  dlclose(handle);
}

/// The first zone of the first base of an open file.
class CgnsReader {
 public:
  explicit CgnsReader(const std::filesystem::path& path)
      : origin_(path.string()), bytes_(static_cast<std::int64_t>(file_size(path))) {
    // A long name would overflow the buffer of the library's messages.
    const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
    if (!file) fail("the file cannot be opened");
    check(cg_set_path(path.parent_path().c_str()));  // of the files that it links to
    check(cg_open(fmt::format("/proc/self/fd/{}", fileno(file.get())).c_str(), CG_MODE_READ,
                  &handle_));
  }
  CgnsReader(const CgnsReader&) = delete;
  CgnsReader& operator=(const CgnsReader&) = delete;
  ~CgnsReader() { static_cast<void>(cg_close(handle_)); }

  ElementFile read() {
    read_points(read_zone());
    int sections = 0, conditions = 0;
    check(cg_nsections(handle_, 1, 1, &sections));
    std::vector<Section> headings;
    std::int64_t total = 0;
    for (int section = 1; section <= sections; ++section) {
      headings.push_back(read_heading(section));
      total += headings.back().count;
    }
    std::ranges::stable_sort(headings, {}, &Section::first);
    for (std::int64_t before = 0; const Section& section : headings) {
      read_section(section, std::max<std::int64_t>(0, slice_.first(total) - before),
                   std::min(section.count, slice_.end(total) - before));
      before += section.count;
    }
    std::ranges::stable_sort(file_.elements, {}, &ElementFile::Element::tag);
    check(cg_nbocos(handle_, 1, 1, &conditions));
    for (int condition = 1; condition <= conditions; ++condition)
      read_condition(condition, sections + condition);
    return std::move(file_);
  }

 private:
  /// The library does not check that a damaged file's names end after its 32 characters.
  using Name = std::array<char, 1024>;

  struct Section {
    int number;
    std::string name;
    ElementType_t type;
    std::int64_t first, count;
  };

  /// Returns its number of points.
  std::int64_t read_zone() {
    Name name{};
    int bases = 0, zones = 0;
    check(cg_nbases(handle_, &bases));
    if (bases > 0) check(cg_nzones(handle_, 1, &zones));
    if (zones != 1)
      throw InputError(fmt::format(
          "{}: the file has {} zones. Export the mesh as one unstructured zone.", origin_, zones));
    ZoneType_t type = ZoneTypeNull;
    check(cg_zone_type(handle_, 1, 1, &type));
    if (type != Unstructured)
      throw InputError(origin_ + ": the zone is structured. Export it as an unstructured one.");
    int space = 0;
    std::array<cgsize_t, 9> sizes{};
    check(cg_base_read(handle_, 1, name.data(), &dimension_, &space));
    zone_path_ = name.data();
    check(cg_zone_read(handle_, 1, 1, name.data(), sizes.data()));
    zone_path_ = fmt::format("/{}/{}", zone_path_, name.data());
    return plausible(sizes[0]);
  }

  void read_points(std::int64_t total) {
    for (auto i = slice_.first(total); i < slice_.end(total); ++i)
      file_.nodes.push_back({i + 1, {}});
    const std::int64_t count = std::ssize(file_.nodes);
    if (count == 0) return;
    int axes = 0;
    check(cg_ncoords(handle_, 1, 1, &axes));
    const auto first = static_cast<cgsize_t>(file_.nodes.front().tag),
               last = static_cast<cgsize_t>(file_.nodes.back().tag);
    std::vector<double> values(count);
    for (int k = 0; k < std::clamp(axes, 2, 3); ++k) {
      check(cg_coord_read(handle_, 1, 1, fmt::format("Coordinate{}", "XYZ"[k]).c_str(), RealDouble,
                          &first, &last, values.data()));
      for (std::int64_t i = 0; i < count; ++i) {
        if (!std::isfinite(values[i] * values[i])) fail("a point has no finite position");
        file_.nodes[i].position[k] = values[i];
      }
    }
  }

  Section read_heading(int section) {
    Name name{};
    ElementType_t type = ElementTypeNull;
    cgsize_t first = 0, last = 0;
    int unused = 0;
    check(cg_section_read(handle_, 1, 1, section, name.data(), &type, &first, &last, &unused,
                          &unused));
    if (type == NODE) return {section, name.data(), type, first, 0};
    if (type != MIXED) kind_of(type);
    file_.names[{dimension_ - 1, section}] = name.data();
    return {section, name.data(), type, first, plausible(std::int64_t{last} - first + 1)};
  }

  /// Older files have none. Of one that is marked 3.4, the library crashes on reading a part.
  bool has_offsets(const Section& section) const {
    int file = 0;
    double root = 0, node = 0;
    check(cg_get_cgio(handle_, &file));
    check(cg_root_id(handle_, &root));
    const std::string path = fmt::format("{}/{}/ElementStartOffset", zone_path_, section.name);
    return cgio_get_node_id(file, root, path.c_str(), &node) == CGIO_ERR_NONE &&
           cgio_release_id(file, node) == CGIO_ERR_NONE;
  }

  /// Its elements from place `from` up to `to`.
  void read_section(const Section& section, std::int64_t from, std::int64_t to) {
    if (from >= to) return;
    const ElementType_t type = section.type;
    const bool whole = type == MIXED && !has_offsets(section);
    const auto first = static_cast<cgsize_t>(section.first + from),
               last = static_cast<cgsize_t>(section.first + to - 1);
    cgsize_t size = 0;
    // Version 3.4 of the library gives a wrong size for a part of a MIXED section.
    check(type == MIXED ? cg_ElementDataSize(handle_, 1, 1, section.number, &size)
                        : cg_ElementPartialSize(handle_, 1, 1, section.number, first, last, &size));
    const std::int64_t most = whole ? INT64_MAX : (to - from) * (1 + NPE_HEXA_125);
    std::vector<cgsize_t> numbers(std::min(plausible(size), most)), offsets(to - from + 1);
    if (whole)
      check(cg_poly_elements_read(handle_, 1, 1, section.number, numbers.data(), nullptr, nullptr));
    else if (type == MIXED)
      check(cg_poly_elements_partial_read(handle_, 1, 1, section.number, first, last,
                                          numbers.data(), offsets.data(), nullptr));
    else
      check(cg_elements_partial_read(handle_, 1, 1, section.number, first, last, numbers.data(),
                                     nullptr));
    std::span<const cgsize_t> rest = numbers;
    const auto take = [&](std::size_t wanted) {
      if (rest.size() < wanted) fail(fmt::format("section \"{}\" ends early", section.name));
      return std::exchange(rest, rest.subspan(wanted)).first(wanted);
    };
    for (std::int64_t i = whole ? 0 : from; i < to; ++i) {
      const auto code = static_cast<int>(type == MIXED ? take(1)[0] : cgsize_t{type});
      if (code == NODE) {
        take(1);
        continue;
      }
      const CgnsKind& kind = kind_of(code);
      int nodes = 0;
      check(cg_npe(static_cast<ElementType_t>(code), &nodes));
      const auto given = take(nodes);
      if (i >= from) add_element(section.first + i, kind, given, section.number);
    }
  }

  const CgnsKind& kind_of(int code) const {
    if (!cgns_kinds().contains(code))
      throw InputError(
          fmt::format("{}: the file has {}. Export it with triangles, quadrilaterals, tetrahedra, "
                      "pyramids, prisms or hexahedra.",
                      origin_,
                      code == NGON_n || code == NFACE_n ? "polyhedra (NGON_n)"
                                                        : "elements of an unknown type"));
    return cgns_kinds().at(code);
  }

  void add_element(std::int64_t tag, const CgnsKind& kind, std::span<const cgsize_t> given,
                   int section) {
    std::vector<std::int64_t> nodes(given.begin(), given.begin() + kind.corners);
    const auto& listed = cgns_edges(kind.type);
    const int inner = kind.order - 1;
    for (const auto& [from, to] : gmsh_edges(kind.type)) {
      const bool reversed = std::ranges::count(listed, std::array{from, to}) == 0;
      const auto edge =
          std::ranges::find(listed, reversed ? std::array{to, from} : std::array{from, to}) -
          listed.begin();
      for (int i = 0; i < inner; ++i)
        nodes.push_back(given[kind.corners + edge * inner + (reversed ? inner - 1 - i : i)]);
    }
    file_.add_element(tag, kind.type, nodes, dimension_of(kind.type) < dimension_ ? section : 0,
                      kind.order);
  }

  /// It lists faces or their points, and names them by its family or else by itself.
  void read_condition(int condition, int group) {
    Name name{};
    BCType_t type = BCTypeNull;
    PointSetType_t set = PointSetTypeNull;
    GridLocation_t location = Vertex;
    DataType_t normal_type = DataTypeNull;
    cgsize_t count = 0, normals = 0;
    std::array<int, 3> normal_index{};
    int unused = 0;
    check(cg_boco_info(handle_, 1, 1, condition, name.data(), &type, &set, &count,
                       normal_index.data(), &normals, &normal_type, &unused));
    check(cg_boco_gridlocation_read(handle_, 1, 1, condition, &location));
    std::vector<cgsize_t> members(plausible(count));
    check(cg_boco_read(handle_, 1, 1, condition, members.data(), nullptr));
    std::ranges::sort(members);
    if (members.empty()) return;
    file_.names[{dimension_ - 1, group}] = family_of(condition).value_or(name.data());

    const auto has = [&](std::int64_t number) {
      return set == PointRange || set == ElementRange
                 ? members.front() <= number && number <= members.back()
                 : std::ranges::binary_search(members, number);
    };
    const bool by_points = location == Vertex && set != ElementRange && set != ElementList;
    for (ElementFile::Element& face : file_.elements)
      if (dimension_of(face.type) == dimension_ - 1 &&
          (by_points ? std::ranges::all_of(
                           std::span(&file_.corners[face.first_corner], face.corner_count), has)
                     : has(face.tag)))
        face.groups[0] = group;
  }

  /// Gmsh gives a condition the family of its curve or surface, and lists the physical group in
  /// that.
  std::optional<std::string> family_of(int condition) const {
    Name family{}, name{}, node{};
    check(cg_goto(handle_, 1, "Zone_t", 1, "ZoneBC_t", 1, "BC_t", condition, "end"));
    if (cg_famname_read(family.data()) != CG_OK) return std::nullopt;
    int families = 0, unused = 0, names = 0;
    check(cg_nfamilies(handle_, 1, &families));
    for (int f = 1; f <= families; ++f) {
      check(cg_family_read(handle_, 1, f, name.data(), &unused, &unused));
      if (std::string_view(name.data()) != family.data()) continue;
      check(cg_nfamily_names(handle_, 1, f, &names));
      if (names > 0) check(cg_family_name_read(handle_, 1, f, 1, node.data(), family.data()));
      break;
    }
    if (std::string_view(family.data()) == "Unspecified") return std::nullopt;
    return family.data();
  }

  /// A count that the file has room for, even if it is compressed.
  std::int64_t plausible(std::int64_t count) const {
    if (count < 0 || count > 4 * bytes_)
      fail(fmt::format("the count {} does not fit the size of the file", count));
    return count;
  }
  void check(int code) const {
    if (code == CG_OK) return;
    std::string cause = cg_get_error();
    if (cause.find("more recent") != cause.npos)
      throw InputError(fmt::format(
          "{}: the file is of a later version of CGNS than this Rankine's library, {}. Export it "
          "as that version, or build Rankine with a newer library.",
          origin_, CGNS_DOTVERS));
    std::ranges::replace_if(
        cause, [](char c) { return c < ' '; }, ' ');
    fail(fmt::format("the CGNS library cannot read it ({})", cause));
  }
  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(fmt::format(
        "{}: {}. The file is damaged, cut off or no CGNS file: copy or export it again.", origin_,
        cause));
  }

  std::string origin_, zone_path_;
  std::int64_t bytes_;
  const Slice slice_ = this_slice();
  int handle_ = 0, dimension_ = 0;
  ElementFile file_;
};

}  // namespace

MeshData read_cgns(const std::filesystem::path& path) {
  silence_exit();
  return assemble([&] { return CgnsReader(path).read(); }, this_rank, path.string(), false);
}

}  // namespace rankine

#else

rankine::MeshData rankine::read_cgns(const std::filesystem::path& path) {
  throw InputError(
      fmt::format("{}: this Rankine was built without the CGNS library. Install it (in Debian, "
                  "libcgns-dev) and build again, or convert the file with Gmsh.",
                  path.string()));
}

#endif
