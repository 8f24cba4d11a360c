#include "measure/leaks.hpp"

#include <fmt/format.h>

#include "parallel/collective.hpp"

namespace rankine {
namespace {

/// A flux under this share of the fastest wave times the largest value is the tail of a front.
constexpr double least_leak = 1e-4;

}  // namespace

Leaks::Leaks(Discretization& space)
    : space_(space), watches_(space.physics.layout.vector_size == 0 && space.problem.has_wall()) {
  if (watches_) space.observers.push_back(this);
}

void Leaks::observe(const FaceBatch& faces) {
  for (const BoundaryFace& face : faces.boundary) {
    if (!watches_ || !space_.boundaries.condition(face.first_site).holds.closed()) continue;
    const double flux = abs(faces.outward(faces.fluxes, face)[0]);
    if (!(flux > largest_)) continue;
    largest_ = flux;
    side_ = face.side;
    place_ = face.point.position;
  }
}

std::string Leaks::warning(const Survey& survey, double t) {
  if (!watches_) return "";
  const double own = std::exchange(largest_, 0), largest = reduce(own, MPI_MAX);
  const double size = max(abs(survey.least_conserved[0]), abs(survey.greatest_conserved[0]));
  if (!(largest > least_leak * survey.fastest * size)) return "";
  watches_ = false;
  std::string text = fmt::format(
      "{} crosses the wall \"{}\" at {} when t = {:.6g}. A wall cannot turn back a state with no "
      "velocity of its own. Make the flow run along the wall, or call the side \"outflow\"",
      space_.physics.layout.conserved_fields[0].name,
      largest == own ? space_.mesh.sides[side_] : "", to_text(place_, space_.mesh.dimension), t);
  broadcast(text,
            static_cast<int>(reduce(std::int64_t{own == largest ? this_rank() : 0}, MPI_MAX)));
  return text;
}

}  // namespace rankine
