// Elements: SIDS, sections 3.3 and 7.3.

#if defined(RANKINE_HAVE_CGNS)

#include <fmt/format.h>

#include <utility>

#include "mesh/files/cgns/file.hpp"
#include "parallel/collective.hpp"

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

class SectionReader {
 public:
  SectionReader(const CgnsFile& file, ElementFile& mesh) : file_(file), mesh_(mesh) {}

  std::vector<CgnsRange> read() {
    int sections = 0;
    file_.check(cg_nsections(file_.handle, file_.base, file_.zone, &sections));
    std::vector<Section> headings;
    std::int64_t total = 0;
    for (int section = 1; section <= sections; ++section) {
      headings.push_back(read_heading(section));
      total += headings.back().count;
    }
    std::ranges::stable_sort(headings, {}, &Section::first);
    const auto [from, to] = file_.share_of(total);
    for (std::int64_t before = 0; const Section& section : headings) {
      read_section(section, std::max<std::int64_t>(0, from - before),
                   std::min(section.count, to - before));
      before += section.count;
    }
    std::ranges::stable_sort(mesh_.elements, {}, &ElementFile::Element::tag);
    return ranges_;
  }

 private:
  struct Section {
    int number;
    std::string name;
    ElementType_t type;
    std::int64_t first, count;
  };

  Section read_heading(int section) {
    CgnsFile::Name name{};
    ElementType_t type = ElementTypeNull;
    cgsize_t first = 0, last = 0;
    int unused = 0;
    file_.check(cg_section_read(file_.handle, file_.base, file_.zone, section, name.data(), &type,
                                &first, &last, &unused, &unused));
    ranges_.push_back(
        {first, last,
         type != NODE && type != MIXED && dimension_of(kind_of(type).type) == file_.dimension});
    if (type == NODE) return {section, name.data(), type, first, 0};
    mesh_.names[{file_.dimension - 1, section}] = name.data();
    return {section, name.data(), type, first, file_.plausible(std::int64_t{last} - first + 1)};
  }

  /// Older files have none. Of one that is marked 3.4, the library crashes on reading a part.
  bool has_offsets(const Section& section) const {
    return std::ranges::count(file_.children(file_.zone_path + '/' + section.name),
                              "ElementStartOffset", &CgnsFile::Node::name) > 0;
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
    file_.check(type == MIXED ? cg_ElementDataSize(file_.handle, file_.base, file_.zone,
                                                   section.number, &size)
                              : cg_ElementPartialSize(file_.handle, file_.base, file_.zone,
                                                      section.number, first, last, &size));
    const std::int64_t most = whole ? INT64_MAX : (to - from) * (1 + NPE_HEXA_125);
    std::vector<cgsize_t> numbers(std::min(file_.plausible(size), most)), offsets(to - from + 1);
    if (whole)
      file_.check(cg_poly_elements_read(file_.handle, file_.base, file_.zone, section.number,
                                        numbers.data(), nullptr, nullptr));
    else if (type == MIXED)
      file_.check(cg_poly_elements_partial_read(file_.handle, file_.base, file_.zone,
                                                section.number, first, last, numbers.data(),
                                                offsets.data(), nullptr));
    else
      file_.check(cg_elements_partial_read(file_.handle, file_.base, file_.zone, section.number,
                                           first, last, numbers.data(), nullptr));
    std::span<const cgsize_t> rest = numbers;
    const auto take = [&](std::size_t wanted) {
      if (rest.size() < wanted) file_.fail(fmt::format("section \"{}\" ends early", section.name));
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
      file_.check(cg_npe(static_cast<ElementType_t>(code), &nodes));
      const auto given = take(nodes);
      if (i >= from) add_element(section.first + i, kind, given, section.number);
    }
  }

  const CgnsKind& kind_of(int code) const {
    if (!cgns_kinds().contains(code))
      file_.refuse(
          fmt::format("the file has {}. Export it with triangles, quadrilaterals, tetrahedra, "
                      "pyramids, prisms or hexahedra",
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
    mesh_.add_element(tag, kind.type, nodes,
                      dimension_of(kind.type) < file_.dimension ? section : 0, kind.order);
    mesh_.elements.back().precedence = MeshData::stand_in;
  }

  const CgnsFile& file_;
  ElementFile& mesh_;
  std::vector<CgnsRange> ranges_;
};

}  // namespace

std::vector<CgnsRange> read_cgns_elements(const CgnsFile& file, ElementFile& mesh) {
  return SectionReader(file, mesh).read();
}

}  // namespace rankine

#endif
