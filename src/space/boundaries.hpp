#pragma once

#include "mesh/mesh.hpp"
#include "space/averages.hpp"

namespace rankine {

/// The case's boundary conditions on a mesh, and the states that they give.
class Boundaries {
 public:
  /// Throws InputError unless sides and conditions match both ways. Collective.
  Boundaries(const Problem& problem, const Mesh& mesh);

  /// Null if no condition covers that point of the side.
  const Boundary* find(int side, const Point& point) const;

  /// Faces of the whole mesh under each of the problem's conditions.
  std::vector<std::int64_t> face_counts;

  /// How a state outside the mesh follows from one inside.
  struct Rule {
    BoundaryType type;
    int given;
    Point outward;
  };
  /// A rule whose given state, if it has one, is the average over `points`.
  Rule rule(const Boundary& boundary, const Point& outward, std::vector<VolumePoint> points);

  /// Brings the given states to time t.
  void update(double t);

  /// `inner` is the state at the mirror image of the outer point, `mean` the nearest cell's.
  Components outer(const Rule& rule, const Components& inner, const Components& mean) const {
    if (rule.type == BoundaryType::wall) return law_.reflected(inner, rule.outward);
    if (rule.type == BoundaryType::outflow) return mean;
    if (rule.type == BoundaryType::inflow) return given_[rule.given];
    return law_.far_field(inner, given_[rule.given], rule.outward);
  }

 private:
  void check_names(const Mesh& mesh) const;
  void check_faces(const Mesh& mesh);

  struct Moving {
    int given;
    const Formula* formula;
    std::vector<VolumePoint> points;
  };

  const Problem& problem_;
  const Law& law_;
  std::vector<std::vector<const Boundary*>> candidates_;  ///< for each side, strongest first
  StateAverager average_;
  /// A Runge-Kutta step ends at the time of an earlier stage, so the states before are kept too.
  std::vector<Components> given_, earlier_;
  std::vector<Moving> moving_;
  double time_ = NAN, earlier_time_ = NAN;
};

}  // namespace rankine
