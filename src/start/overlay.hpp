#pragma once

#include "start/profiles.hpp"

namespace rankine {

/// The part of a new cell that lies in one old cell.
struct Piece {
  int donor;
  double weight;
  std::vector<VolumePoint> points;  ///< none if the donor's own state stands for the piece
};

/// Cuts new cells into pieces. Not collective.
class Overlay {
 public:
  /// `shifts` lead to a point's periodic images, and start with zero.
  Overlay(const StoredFlow& flow, Profiles& profiles, std::vector<Point> shifts)
      : flow_(flow), profiles_(profiles), shifts_(std::move(shifts)), tree_(profiles.boxes()) {}

  /// For a cell's average. Nothing if most of the cell is outside the old mesh.
  std::vector<Piece> cut(const Shape& shape);
  /// For the value at a point of the cell. At a jump that means little, so there it is the average.
  std::vector<Piece> cut(const Shape& shape, const VolumePoint& point);

 private:
  std::vector<int> donors_near(const Shape& shape) const;
  bool any_is_rough(const std::vector<int>& donors);
  std::vector<Piece> cut_box(const Shape& shape) const;
  std::vector<Piece> find_twin(const Shape& shape) const;
  std::vector<Piece> clip(const Shape& shape);
  std::vector<Piece> sort_points(const std::vector<VolumePoint>& points);
  const std::vector<FacePoint>& planes_of(int donor);
  double excess(int donor, const Point& x);
  int locate(Point& x, int guess);

  const StoredFlow& flow_;
  Profiles& profiles_;
  const std::vector<Point> shifts_;
  const BoundsTree tree_;
  std::optional<BoundsTree> reaches_;
  std::unordered_map<int, std::vector<FacePoint>> planes_;
};

}  // namespace rankine
