#include "measure/surfaces.hpp"
#include <fmt/format.h>
#include <bit>
#include "parallel/collective.hpp"
#include "parallel/exact_sum.hpp"
#include "parallel/mail.hpp"
#include "rankine/error.hpp"
#include "space/turbulence/eddy_viscosity.hpp"
#include "text/spelling.hpp"

namespace rankine {

namespace {

/// Each of these structs is nothing but doubles.
template <class Struct>
using Doubles = std::array<double, sizeof(Struct) / sizeof(double)>;

template <class Struct>
std::vector<Struct> as_structs(std::span<const double> values) {
  std::vector<Struct> result;
  for (Doubles<Struct> one{}; !values.empty(); values = values.subspan(one.size())) {
    std::copy_n(values.begin(), one.size(), one.begin());
    result.push_back(std::bit_cast<Struct>(one));
  }
  return result;
}

}  // namespace

Surfaces::Surfaces(const Discretization& space, const MeasureOptions& options)
    : space_(space), options_(options) {
  const std::vector<std::string>&open = space.boundaries.sides, &sides = space.mesh.sides;
  const std::vector<Boundary>& tables = space.problem.boundaries;
  for (const std::string& name : options.surfaces) {
    const auto table = std::ranges::find(tables, name, &Boundary::name);
    if (std::ranges::count(open, name) > 0) {
      picks_.push_back({.side = static_cast<int>(std::ranges::find(sides, name) - sides.begin())});
    } else if (table != tables.end()) {
      picks_.push_back({.condition = table->condition.get()});
    } else {
      std::vector<std::string> names = open;
      for (const Boundary& boundary : tables)
        if (std::ranges::count(names, boundary.name) == 0) names.push_back(boundary.name);
      throw InputError(fmt::format(
          "{}: output.surfaces names \"{}\", but the mesh has no such side, or it is periodic. {}",
          options.surfaces_origin, name, space.mesh.lack_of_side(name, names)));
    }
  }
}

bool Surfaces::takes(const Pick& pick, const BoundaryFace& face) const {
  return face.side == pick.side || &space_.boundaries.condition(face.first_site) == pick.condition;
}

Point Surfaces::vector_of(const Components& flux) const {
  Point vector{};
  std::copy_n(&flux[1], space_.physics.layout.vector_size, vector.begin());
  return vector;
}

void Surfaces::observe(const FaceBatch& faces) {
  for (const BoundaryFace& face : faces.boundary) {
    if (std::ranges::none_of(picks_, [&](const Pick& pick) { return takes(pick, face); })) continue;
    Piece& piece = pieces_[face.first_site] = {.face = face,
                                               .flux = faces.outward(faces.fluxes, face),
                                               .viscous = {},
                                               .pressure = 0,
                                               .heat_flux = 0};
    if (space_.problem.diffusion) piece.viscous = faces.outward(faces.diffusive, face);
    if (space_.problem.viscous) {
      piece.heat_flux = heat_flux_on(faces, piece);
      piece.held = space_.boundaries.held(face.first_site, faces.inner_mean(face));
    }
    piece.pressure = pressure_on(faces, piece);
  }
}

/// The diffusive flux of energy, less the work of the stress.
double Surfaces::heat_flux_on(const FaceBatch& faces, const Piece& piece) const {
  Point velocity{};
  const int points = std::max(faces.points, 1);
  for (int q = 0; q < points; ++q) {
    const Components held =
        space_.boundaries.held(piece.face.first_site + q, faces.inner_mean(piece.face));
    velocity += faces.weight(q) / held[0] * vector_of(held);
  }
  return piece.viscous[space_.physics.layout.energy.value_or(0)] -
         dot(velocity, vector_of(piece.viscous));
}

/// A wall's is its inviscid flux of momentum. Where gas passes, it is that of the state inside.
double Surfaces::pressure_on(const FaceBatch& faces, const Piece& piece) const {
  const BoundaryFace& face = piece.face;
  if (!space_.problem.gas || space_.boundaries.condition(face.first_site).holds.closed())
    return dot(vector_of(piece.flux) - vector_of(piece.viscous), face.point.area) /
           norm(face.point.area);
  Components inner = faces.points == 0 ? faces.inner_mean(face) : Components{};
  for (int q = 0; q < faces.points; ++q)
    for (int v = 0; v < space_.components; ++v)
      inner[v] += *faces.inner_states(face).at(v, q) / faces.points;
  return space_.physics.primitive(inner)[1 + space_.physics.layout.vector_size];
}

std::vector<SurfaceTotals> Surfaces::totals() const {
  constexpr std::size_t width = Doubles<SurfaceTotals>().size();
  const Reference reference = options_.reference.value_or(Reference{});
  // Around a ring the radial forces cancel.
  const auto whole = [&](const Point& v) { return space_.mesh.revolved ? Point{v[0], 0, 0} : v; };
  AlignedVector<ExactSum> sums(width * options_.surfaces.size());
  for (const auto& [site, piece] : pieces_) {
    const auto& [position, outward] = piece.face.point;
    const double area = norm(outward);
    const Point force = whole(area * vector_of(piece.flux) - reference.pressure * outward);
    const SurfaceTotals own{area,
                            force,
                            whole(area * vector_of(piece.viscous)),
                            cross(whole(position) - reference.centre, force),
                            area * piece.flux[0],
                            area * piece.heat_flux};
    for (std::size_t surface = 0; surface < picks_.size(); ++surface) {
      if (!takes(picks_[surface], piece.face)) continue;
      ExactSum* sum = &sums[width * surface];
      for (const double term : std::bit_cast<Doubles<SurfaceTotals>>(own)) sum++->add(term);
    }
  }
  return as_structs<SurfaceTotals>(ExactSum::totals(sums));
}

std::vector<SurfaceFace> Surfaces::faces(std::size_t surface) const {
  std::map<std::array<int, 2>, std::vector<const Piece*>> by_face;
  for (const auto& [site, piece] : pieces_)
    if (takes(picks_[surface], piece.face))
      by_face[{piece.face.cell, piece.face.face}].push_back(&piece);
  std::vector<double> rows;
  for (const auto& [place, pieces] : by_face) {
    const MeshFace middle = space_.mesh.faces(place[0])[place[1]];
    SurfaceFace face{static_cast<double>(space_.mesh.key(place[0])),
                     static_cast<double>(place[1]),
                     middle.centre,
                     middle.area / norm(middle.area),
                     0,
                     0,
                     {},
                     0};
    const Shape shape = space_.mesh.shape(place[0]);
    const std::vector<int>& corners = shape.corners_of(shape.face_near(middle.centre));
    for (std::size_t i = 0; i < face.corners.size(); ++i)
      face.corners[i] = shape.corners[corners[std::min(i, corners.size() - 1)]];
    for (const Piece* piece : pieces) face.area += norm(piece->face.point.area);
    for (const Piece* piece : pieces) {
      const Point &area = piece->face.point.area, stress = vector_of(piece->viscous);
      const double share = norm(area) / face.area;
      face.pressure += share * piece->pressure;
      face.shear += share * (stress - dot(stress, area) / dot(area, area) * area);
      face.heat_flux += share * piece->heat_flux;
    }
    if (const Components& held = pieces[0]->held; space_.problem.viscous)
      face.y_plus = shape.depth(shape.face_near(middle.centre)) * sqrt(held[0] * norm(face.shear)) /
                    laminar_viscosity(space_.problem, held);
    std::ranges::copy(std::bit_cast<Doubles<SurfaceFace>>(face), std::back_inserter(rows));
  }
  std::vector<SurfaceFace> all = as_structs<SurfaceFace>(gather_on_root(rows));
  std::ranges::sort(all, {},
                    [](const SurfaceFace& face) { return std::pair(face.key, face.face); });
  return all;
}

/// The moment is positive nose up.
std::array<double, 3> SurfaceTotals::coefficients(const Reference& reference) const {
  const Point along = reference.velocity / norm(reference.velocity), &across = reference.lift;
  const double unit = reference.dynamic_pressure() * reference.area;
  return {dot(force, across) / unit, dot(force, along) / unit,
          dot(moment, cross(across, along)) / (unit * reference.length)};
}

}  // namespace rankine
