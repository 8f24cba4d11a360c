#pragma once

#include <map>
#include <unordered_map>

#include "mesh/geometry/bounds.hpp"
#include "start/graded_fit.hpp"
#include "start/stored_flow.hpp"

namespace rankine {

/// A polynomial for the state in each old cell, which keeps the cell's mean. It has the full degree
/// where that makes no new extremum in rough data, and is a limited plane elsewhere: the
/// a posteriori choice of Clain, Diot and Loubere (2011). Not collective.
class Profiles {
 public:
  /// `sizes` are those of the primitive fields over the whole flow.
  Profiles(const StoredFlow& flow, const Physics& physics, int dimension, int degree,
           const Components& sizes);

  /// Gauss points along each axis that integrate a profile.
  int point_count() const { return basis_.degree / 2 + 1; }
  const std::vector<Bounds>& boxes() const { return boxes_; }
  bool fills_its_box(int cell) const { return fills_box_[cell]; }

  /// Whether the cell has a limited plane.
  bool is_rough(int cell) {
    return std::ssize(profile_of(cell).coefficients) <
           std::ptrdiff_t{basis_.size()} * physics_.layout.size;
  }
  /// The weighted mean of a cell's profile over some points.
  Components mean(int cell, std::span<const VolumePoint> points);

 private:
  struct Profile {
    LocalFrame frame;
    std::vector<double> means;         ///< of the monomials over the cell
    std::vector<double> coefficients;  ///< [monomial][component]
  };
  struct Range {
    Components least, greatest;
  };

  Components primitive(int cell) const {
    return cell_state(primitives_.data(), physics_.layout.size, cell);
  }
  const std::vector<VolumePoint>& samples(int cell);
  void add_layer(int cell, std::vector<int>& members);
  LocalFrame frame_of(int cell) const;
  GradedFit fit_any(const Profile& profile, const std::vector<int>& members);
  const GradedFit* fit_boxes(int cell, const LocalFrame& frame, const std::vector<int>& members);
  Range allowed_range(int cell, const std::vector<int>& nearest, const std::vector<int>& members,
                      const GradedFit& fit) const;
  bool stays_within(const Range& range, int cell, const Profile& profile) const;
  Components state_at(int cell, const Profile& profile, std::span<const double> monomials) const;
  Profile make_profile(int cell);
  const Profile& profile_of(int cell);

  const std::vector<OldCell>& cells_;
  const bool pointwise_;
  const Physics& physics_;
  const Monomials basis_;
  const Components sizes_;
  std::vector<Bounds> boxes_;
  std::vector<bool> fills_box_, taken_;
  std::vector<double> primitives_;  ///< [cell][component]
  /// The cells at each vertex, and where those of each corner of each cell start.
  std::vector<std::pair<std::int64_t, int>> around_;
  std::vector<std::size_t> first_corner_, first_around_;
  // What was last worked out. Cells of a uniform box share their fits.
  std::unordered_map<int, Profile> profiles_;
  std::unordered_map<int, std::vector<VolumePoint>> samples_;
  std::unordered_map<std::string, GradedFit> fits_;
};

}  // namespace rankine
