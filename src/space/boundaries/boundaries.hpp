#pragma once

#include "mesh/mesh.hpp"
#include "mesh/plex/mirrors.hpp"
#include "space/averages.hpp"
#include "space/face_batch.hpp"
#include "space/normal_velocity.hpp"

namespace rankine {

/// The case's boundary conditions on a mesh, and the states that they give.
class Boundaries {
 public:
  /// Throws InputError unless sides and conditions match both ways. Collective.
  Boundaries(const Problem& problem, const Mesh& mesh, double smallest_width);

  /// Null if no condition covers that point of the side.
  const Boundary* find(int side, const Point& point) const;

  std::vector<std::string> sides;  ///< the named ones that have faces
  /// Faces of the whole mesh under each of the problem's conditions.
  std::vector<std::int64_t> face_counts;
  std::int64_t unnamed_faces = 0;  ///< those that belong to no side

  /// Whether the ghosts that a condition fills continue the flow beyond a flat face, so that the
  /// scheme keeps its order there. If not, a Cartesian box extrapolates its ghosts, and any other
  /// box takes one-sided stencils. In these three, `foot` has a unit normal.
  bool ghosts_serve(const BoundaryCondition& condition, const FacePoint& foot) const;
  Mirror mirror(int side, const FacePoint& foot) const;
  /// The same as a function; empty if no condition is a mirror.
  MirrorOf mirrors() const;

  /// Throws RunError if data that vary in time are faulty at t. Collective.
  void check_data(double t);

  /// Makes a site: a place where a condition is applied. `foot` is the point of the boundary, with
  /// the outward unit normal. A ghost's given state is the average over its `points`, where the
  /// formulas have a value there. Sites are numbered in the order they are made.
  int add_site(const BoundaryCondition& condition, const FacePoint& foot,
               std::vector<VolumePoint> points = {});
  int site_count() const { return static_cast<int>(sites_.size()); }
  const BoundaryCondition& condition(int site) const { return *sites_[site].condition; }

  /// Brings the given data to time t.
  void update(double t);

  /// `inner` is the state at the mirror image of the outer point, `mean` the nearest cell's.
  Components outer(int site, const Components& inner, const Components& mean) const {
    return condition(site).outer(physics_, point(site, inner, mean, given(site)));
  }
  /// These two are the condition's, for diffusion.
  Components held(int site, const Components& inner) const {
    return condition(site).held(physics_, point(site, inner, inner, given(site)));
  }
  Components diffusive_flux(int site, const Components& inner, const Components& flux) const {
    return condition(site).diffusive_flux(physics_, point(site, inner, inner, given(site)), flux);
  }
  /// Whether the flux is that of the outer state alone. An inlet has solved its Riemann problem,
  /// and a second solver would let through more or less than it holds.
  bool fixes_flux(int site) const {
    return condition(site).holds.velocity == Holds::given && !condition(site).state;
  }
  /// Sets the states on the outer side of the batch's boundary faces, or on both.
  void apply(const FaceBatch& faces) const;

  /// Whether a condition gives back what is inside, whatever wave comes in. A scalar's mirror does
  /// too.
  bool is_open(const BoundaryCondition& condition) const {
    return condition.beyond == Beyond::unchanged ||
           (condition.holds.closed() && physics_.layout.vector_size == 0);
  }
  /// At the site of an open condition.
  bool has_incoming_wave(int site, const Components& state) const;

  /// The least and greatest first component that this rank's sites have been given so far.
  double least_given = HUGE_VAL, greatest_given = -HUGE_VAL;

 private:
  BoundaryPoint point(int site, const Components& inner, const Components& mean,
                      const Components& given) const {
    const Site& at = sites_[site];
    return {.inner = inner, .mean = mean, .given = given, .outward = at.foot.area, .area = at.area};
  }
  Components given(int site) const {
    const Site& at = sites_[site];
    Components values;
    for (int v = at.given; double& value : values.first(at.given_size)) value = given_[v++];
    return values;
  }
  void check_names();
  std::string fault(const Boundary& boundary, const FacePoint& foot, double t);
  bool is_pressed(const FacePoint& foot) const;
  void check_faces();
  Components given_at(const BoundaryCondition& condition, const FacePoint& foot,
                      std::span<const VolumePoint> points, double t);

  struct Site {
    const BoundaryCondition* condition;
    int given = 0, given_size = 0;  ///< its stretch of given_
    FacePoint foot;
    double area = 0;     ///< of its condition
    double grazing = 0;  ///< a normal velocity so small counts as none
  };
  /// A site whose data depend on time.
  struct Moving {
    Site site;
    std::vector<VolumePoint> points;
  };

  const Problem& problem_;
  const Physics& physics_;
  const Mesh& mesh_;
  std::map<const BoundaryCondition*, double> areas_;
  std::vector<std::vector<const Boundary*>> candidates_;  ///< for each side, strongest first
  StateAverager average_;
  /// A Runge-Kutta step ends at the time of an earlier stage, so the states before are kept too.
  std::vector<double> given_, earlier_;
  std::vector<Site> sites_;
  std::vector<Moving> moving_;
  /// The middle of a face whose data depend on time.
  struct Watched {
    std::int64_t key;  ///< of its cell
    const Boundary* boundary;
    FacePoint foot;
  };
  std::vector<Watched> watched_;
  NormalVelocity normal_velocity_;  ///< at each site; set for the open ones
  double smallest_width_;
  double time_ = NAN, earlier_time_ = NAN;
};

}  // namespace rankine
