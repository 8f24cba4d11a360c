#include "start/overlay.hpp"

#include "mesh/geometry/clipping.hpp"
#include "rankine/math/quadrature.hpp"
#include "start/donors.hpp"

namespace rankine {
namespace {

/// A share of a cell that is only the rounding error.
constexpr double sliver = 1e-9;

}  // namespace

std::vector<Piece> Overlay::cut(const Shape& shape) {
  std::vector<Piece> pieces = cut_box(shape);
  if (pieces.empty() && !flow_.pointwise) pieces = find_twin(shape);
  if (!pieces.empty()) return pieces;

  // The cell's own Gauss points are cheaper, but miss a jump, and what lies between them.
  const std::vector<int> donors = donors_near(shape);
  const double spacing = shape.diameter() / profiles_.point_count();
  const auto is_small = [&](int donor) { return flow_.cells[donor].shape.diameter() < spacing; };
  if (std::ranges::none_of(donors, is_small) && !any_is_rough(donors))
    return sort_points(shape.quadrature(profiles_.point_count()));
  pieces = clip(shape);
  return pieces.empty() ? sort_points(shape.quadrature(max_gauss_points)) : pieces;
}

std::vector<Piece> Overlay::cut(const Shape& shape, const VolumePoint& point) {
  if (flow_.pointwise)
    if (std::vector<Piece> twin = find_twin(shape); !twin.empty()) return twin;
  return any_is_rough(donors_near(shape)) ? cut(shape) : sort_points({point});
}

std::vector<int> Overlay::donors_near(const Shape& shape) const {
  std::vector<int> donors;
  for (const Point& shift : shifts_)
    std::ranges::copy(tree_.meeting(Bounds::of(shape).moved(shift)), std::back_inserter(donors));
  return donors;
}

bool Overlay::any_is_rough(const std::vector<int>& donors) {
  return std::ranges::any_of(donors, [&](int donor) { return profiles_.is_rough(donor); });
}

/// Exact, and so conservative. Nothing unless the cell is a box, and is covered by boxes.
std::vector<Piece> Overlay::cut_box(const Shape& shape) const {
  const int dimension = dimension_of(shape.type);
  const Bounds box = Bounds::of(shape);
  if (!box.is_filled_by(shape)) return {};
  std::vector<Piece> pieces;
  double covered = 0;
  for (const int donor : tree_.meeting(box)) {
    const Bounds &old = profiles_.boxes()[donor], both = box.intersection(old);
    const double volume = both.volume(dimension), share = volume / old.volume(dimension);
    if (share < sliver && volume < sliver * box.volume(dimension)) continue;
    if (!profiles_.fills_its_box(donor)) return {};
    covered += volume;
    Piece piece{donor, shape.revolved ? volume * (both.lower[1] + both.upper[1]) : volume, {}};
    if (flow_.pointwise || share < 1 - sliver)
      piece.points = both.samples(dimension, profiles_.point_count());
    for (VolumePoint& point : piece.points) point.weight *= shape.revolved ? point.position[1] : 1;
    pieces.push_back(std::move(piece));
  }
  return covered > (1 - 100 * sliver) * box.volume(dimension) ? pieces : std::vector<Piece>{};
}

/// The old cell that is this one, if any, but for the rounding of periodic vertices and the axis.
std::vector<Piece> Overlay::find_twin(const Shape& shape) const {
  double shortest = HUGE_VAL;
  for (std::size_t i = 0; i < shape.corners.size(); ++i)
    for (std::size_t j = 0; j < i; ++j)
      shortest = min(shortest, norm(shape.corners[i] - shape.corners[j]));
  const auto same = [&](const Point& a, const Point& b) { return norm(a - b) <= 1e-6 * shortest; };
  for (const int donor : tree_.meeting(Bounds::of(Bounds::of(shape).centre())))
    if (std::ranges::is_permutation(flow_.cells[donor].shape.corners, shape.corners, same))
      return {{donor, 1, {}}};
  return {};
}

/// Exact, and so conservative, where faces are plane. Nothing unless the cell and the old ones near
/// it have straight edges, and those cover it.
std::vector<Piece> Overlay::clip(const Shape& shape) {
  if (dimension_of(shape.type) == 1 || !shape.curves.empty()) return {};
  const double volume = shape.volume();
  std::vector<Piece> pieces;
  double covered = 0;
  for (const Point& shift : shifts_) {
    Shape image = shape;
    for (Point& corner : image.corners) corner += shift;
    for (const int donor : tree_.meeting(Bounds::of(image))) {
      if (!flow_.cells[donor].shape.curves.empty()) return {};
      Piece piece{donor, 0,
                  clipped_quadrature(image, planes_of(donor),
                                     profiles_.is_rough(donor) ? 2 : profiles_.point_count())};
      for (const VolumePoint& point : piece.points) piece.weight += point.weight / volume;
      covered += piece.weight;
      if (piece.weight > 1e-14) pieces.push_back(std::move(piece));
    }
    if (covered > 1 - sliver) break;
  }
  // The planes of warped faces leave gaps and overlaps.
  return abs(covered - 1) < 0.1 ? pieces : std::vector<Piece>{};
}

/// Each point goes to the old cell that holds it. Nothing if most of their weight is outside.
std::vector<Piece> Overlay::sort_points(const std::vector<VolumePoint>& points) {
  std::vector<Piece> pieces;
  double balance = 0;
  for (VolumePoint point : points) {
    const int donor = locate(point.position, pieces.empty() ? -1 : pieces.back().donor);
    balance += donor < 0 ? -point.weight : point.weight;
    if (donor < 0) continue;
    if (pieces.empty() || pieces.back().donor != donor) pieces.push_back({donor, 0, {}});
    pieces.back().weight += point.weight;
    pieces.back().points.push_back(point);
  }
  return balance > 0 ? pieces : std::vector<Piece>{};
}

const std::vector<FacePoint>& Overlay::planes_of(int donor) {
  if (planes_.size() > 1U << 16U) planes_.clear();
  std::vector<FacePoint>& planes = planes_[donor];
  if (planes.empty()) planes = flow_.cells[donor].shape.face_planes();
  return planes;
}

/// How far a point lies beyond the planes of an old cell's faces. Not positive inside the cell.
double Overlay::excess(int donor, const Point& x) {
  const Shape& shape = flow_.cells[donor].shape;
  double most = -HUGE_VAL;
  for (const auto& [middle, normal] : planes_of(donor)) most = max(most, dot(x - middle, normal));
  return shape.curves.empty() ? most : shape.contains(x) ? 0 : max(most, 1e-300);
}

/// The old cell that holds the point or a periodic image of it, or else the nearest within
/// reach, or -1. It moves the point to that image, and from afar toward that cell.
int Overlay::locate(Point& x, int guess) {
  if (guess >= 0 && excess(guess, x) <= 0) return guess;
  for (const Point& shift : shifts_)
    for (const int donor : tree_.meeting(Bounds::of(x + shift)))
      if (excess(donor, x + shift) <= 0) {
        x += shift;
        return donor;
      }
  if (!reaches_) {
    std::vector<Bounds> boxes = profiles_.boxes();
    for (std::size_t i = 0; i < boxes.size(); ++i)
      boxes[i] = boxes[i].grown(reach_of(flow_.cells[i].shape));
    reaches_.emplace(boxes);
  }
  int nearest = -1;
  double least = HUGE_VAL;
  Point image{};
  for (const Point& shift : shifts_)
    for (const int donor : reaches_->meeting(Bounds::of(x + shift)))
      if (const double beyond = excess(donor, x + shift);
          beyond < least && beyond < reach_of(flow_.cells[donor].shape)) {
        std::tie(nearest, least, image) = std::tuple(donor, beyond, x + shift);
      }
  if (nearest < 0) return -1;
  // A thin cell's polynomial is worthless many thicknesses away.
  const Point& middle = flow_.cells[nearest].point;
  double stretch = 1;
  for (const auto& [centre, normal] : planes_of(nearest))
    stretch = max(stretch, dot(image - middle, normal) / (1.5 * dot(centre - middle, normal)));
  x = stretch == 1 ? image : middle + (image - middle) / stretch;
  return nearest;
}

}  // namespace rankine
