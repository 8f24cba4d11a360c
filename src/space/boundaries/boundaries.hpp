#pragma once

#include "mesh/mesh.hpp"
#include "space/averages.hpp"
#include "space/face_batch.hpp"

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

  /// Makes a site: a place where a condition is applied. Its given state, if it has one, is the
  /// average over `points`. Sites are numbered in the order they are made.
  int add_site(const BoundaryCondition& condition, const Point& outward,
               std::vector<VolumePoint> points);
  int site_count() const { return static_cast<int>(sites_.size()); }
  const BoundaryCondition& condition(int site) const { return *sites_[site].condition; }

  /// Brings the given data to time t.
  void update(double t);

  /// `inner` is the state at the mirror image of the outer point, `mean` the nearest cell's.
  Components outer(int site, const Components& inner, const Components& mean) const {
    const Site& at = sites_[site];
    return at.condition->outer(
        physics_, {.inner = inner, .mean = mean, .given = given_[at.given], .outward = at.outward});
  }
  /// Sets the states on the outer side of the batch's boundary faces.
  void apply(const FaceBatch& faces) const;

 private:
  void check_names(const Mesh& mesh) const;
  void check_faces(const Mesh& mesh);
  Components given_at(const BoundaryCondition& condition, std::span<const VolumePoint> points,
                      double t);

  struct Site {
    const BoundaryCondition* condition;
    int given;  ///< its place in given_; the first holds zeros
    Point outward;
  };
  /// A site whose data depend on time.
  struct Moving {
    Site site;
    std::vector<VolumePoint> points;
  };

  const Problem& problem_;
  const Physics& physics_;
  std::vector<std::vector<const Boundary*>> candidates_;  ///< for each side, strongest first
  StateAverager average_;
  /// A Runge-Kutta step ends at the time of an earlier stage, so the states before are kept too.
  std::vector<Components> given_{Components{}}, earlier_{Components{}};
  std::vector<Site> sites_;
  std::vector<Moving> moving_;
  double time_ = NAN, earlier_time_ = NAN;
};

}  // namespace rankine
