// Coordinates and their units: SIDS, sections 5.1 and 7.1.

#if defined(RANKINE_HAVE_CGNS)

#include <fmt/format.h>

#include "mesh/files/cgns/file.hpp"
#include "text/spelling.hpp"

namespace rankine {
namespace {

/// The nearest node above the coordinates that has units gives theirs.
void warn_of_units(const CgnsFile& file, ElementFile& mesh) {
  static const std::map<LengthUnits_t, double> metres{
      {Centimeter, 0.01}, {Millimeter, 0.001}, {Foot, 0.3048}, {Inch, 0.0254}};
  const std::string grid = file.zone_path + "/GridCoordinates", x = grid + "/CoordinateX";
  const auto go_to = [&](const std::string& path, const std::string& label) {
    if (std::ranges::count(file.children(path), label, &CgnsFile::Node::label) == 0) return false;
    file.check(cg_gopath(file.handle, path.c_str()));
    return true;
  };
  if (std::ranges::any_of(std::string_view("XYZ"), [&](char axis) {
        return go_to(grid + "/Coordinate" + axis, "DataConversion_t");
      }))
    mesh.wanted_keys["scale"] =
        "the coordinates are normalised, and their DataConversion is ignored. Set mesh.scale to "
        "its "
        "factor, or to 1 to take them as they are";
  for (const std::string& path : {x, grid, file.zone_path, file.base_path}) {
    if (!go_to(path, "DimensionalUnits_t")) continue;
    MassUnits_t mass{};
    LengthUnits_t length{};
    TimeUnits_t time{};
    TemperatureUnits_t temperature{};
    AngleUnits_t angle{};
    file.check(cg_units_read(&mass, &length, &time, &temperature, &angle));
    if (metres.contains(length))
      mesh.wanted_keys.emplace(
          "scale", fmt::format("the unit of its lengths is the {}. For a case in metres set "
                               "mesh.scale = {}, or for one in that unit, mesh.scale = 1",
                               lower_case(cg_LengthUnitsName(length)), metres.at(length)));
    return;
  }
}

}  // namespace

void read_cgns_points(const CgnsFile& file, ElementFile& mesh) {
  std::vector<std::string> names;
  for (const auto& [name, label] : file.children(file.zone_path + "/GridCoordinates"))
    if (label == "DataArray_t") names.push_back(name);
  const auto name_of = [](int axis) { return fmt::format("Coordinate{}", "XYZ"[axis]); };
  int axes = 0;
  while (axes < 3 && std::ranges::count(names, name_of(axes)) > 0) ++axes;
  if (axes < std::max(file.dimension, 2))
    file.refuse(fmt::format("the zone has {}, and no {}. Export it in Cartesian coordinates",
                            names.empty() ? "no coordinates" : joined(names, " and "),
                            name_of(std::min(axes, 2))));
  warn_of_units(file, mesh);

  // Of a structured zone it takes whole planes, or rows.
  const int last_axis = file.block ? file.dimension - 1 : 0;
  const Block::Index sizes = file.block ? file.block->points : Block::Index{file.points, 1, 1};
  const auto [from, to] = file.share_of(sizes[last_axis]);
  if (from == to) return;
  std::array<cgsize_t, 3> first{1, 1, 1}, last{};
  for (int k = 0; k < 3; ++k) last[k] = static_cast<cgsize_t>(k == last_axis ? to : sizes[k]);
  first[last_axis] = static_cast<cgsize_t>(from + 1);
  const std::int64_t layer = file.points / sizes[last_axis];
  for (std::int64_t i = from * layer; i < to * layer; ++i) mesh.nodes.push_back({i + 1, {}});
  std::vector<double> values(mesh.nodes.size());
  for (int k = 0; k < axes; ++k) {
    file.check(cg_coord_read(file.handle, file.base, file.zone, name_of(k).c_str(), RealDouble,
                             first.data(), last.data(), values.data()));
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (!std::isfinite(values[i] * values[i])) file.fail("a point has no finite position");
      mesh.nodes[i].position[k] = values[i];
    }
  }
}

}  // namespace rankine

#endif
