#include "start/remap.hpp"

#include <fmt/format.h>

#include "parallel/mail.hpp"
#include "start/donors.hpp"
#include "start/profiles.hpp"

namespace rankine {
namespace {

/// A share of a cell that is only the rounding error.
constexpr double sliver = 1e-9;
constexpr int regions_per_rank = 32;

/// No shift, then those by the periods of a generated mesh, whose cells may overhang its box.
std::vector<Point> periodic_shifts(const MeshOptions& options) {
  const auto image = [&](const Point& x) { return options.map ? options.map.vector(x) : x; };
  std::vector<Point> shifts{{}};
  for (int k = 0; k < options.dimension; ++k) {
    if (!options.periodic[k]) continue;
    Point end = options.lower;
    end[k] = options.upper[k];
    for (const Point& shift : std::vector(shifts))
      for (const double sign : {-1, 1})
        shifts.push_back(shift + sign * (image(end) - image(options.lower)));
  }
  return shifts;
}

/// Whether the old cells' middle is the new ones', to a cell's size. If not, a periodic image would
/// stand in for a flow that is missing.
bool is_same_place(const StoredFlow& flow, const Mesh& mesh) {
  std::array<Bounds, 2> boxes;
  double size = 0;
  const auto add = [&](Bounds& box, const Shape& shape) {
    box.add(Bounds::of(shape));
    size = max(size, shape.diameter());
  };
  for (const OldCell& cell : flow.cells) add(boxes[0], cell.shape);
  for (int cell = 0; cell < mesh.owned; ++cell) add(boxes[1], mesh.shape(cell));
  for (Bounds& box : boxes) {
    reduce(box.lower, MPI_MIN);
    reduce(box.upper, MPI_MAX);
  }
  return norm(boxes[0].centre() - boxes[1].centre()) < reduce(size, MPI_MAX);
}

/// A few boxes that hold this rank's cells, which are numbered for locality.
std::vector<Bounds> regions_of(const Mesh& mesh, const std::vector<Point>& shifts) {
  std::vector<Bounds> own(std::min(mesh.owned, regions_per_rank)), regions;
  for (int cell = 0; cell < mesh.owned; ++cell)
    own[cell * own.size() / mesh.owned].add(Bounds::of(mesh.shape(cell)));
  for (const Point& shift : shifts)
    for (const Bounds& box : own) regions.push_back(box.moved(shift));
  return regions;
}

/// The largest of each primitive field. A gas at rest takes its velocity's size from its energy.
Components field_sizes(const StoredFlow& flow, const Physics& physics) {
  const StateLayout& layout = physics.layout;
  Components sizes{};
  for (const OldCell& cell : flow.cells) {
    const Components fields = physics.primitive(cell.state);
    double speed = layout.energy ? std::sqrt(cell.state[*layout.energy] / cell.state[0]) : 0;
    for (int k = 1; k <= layout.vector_size; ++k) speed = max(speed, abs(fields[k]));
    for (int v = 0; v < layout.size; ++v)
      sizes[v] = max(sizes[v], layout.in_vector(v) ? speed : abs(fields[v]));
  }
  reduce(sizes, MPI_MAX);
  return sizes;
}

/// The part of a new cell that lies in one old cell.
struct Piece {
  int donor;
  double weight;
  std::vector<VolumePoint> points;  ///< none if the donor's own state stands for the piece
};

/// Cuts new cells into pieces. Not collective.
class Overlay {
 public:
  Overlay(const StoredFlow& flow, const Profiles& profiles, std::vector<Point> shifts)
      : flow_(flow), profiles_(profiles), shifts_(std::move(shifts)), tree_(profiles.boxes()) {}

  /// Exact, and so conservative. Nothing unless the cell is a box, and is covered by boxes.
  std::vector<Piece> cut_box(const Shape& shape) const {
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
      for (VolumePoint& point : piece.points)
        point.weight *= shape.revolved ? point.position[1] : 1;
      pieces.push_back(std::move(piece));
    }
    return covered > (1 - 100 * sliver) * box.volume(dimension) ? pieces : std::vector<Piece>{};
  }

  /// The old cell that is this one, if any, but for the rounding of periodic vertices and the axis.
  std::vector<Piece> find_twin(const Shape& shape) const {
    double shortest = HUGE_VAL;
    for (std::size_t i = 0; i < shape.corners.size(); ++i)
      for (std::size_t j = 0; j < i; ++j)
        shortest = min(shortest, norm(shape.corners[i] - shape.corners[j]));
    const auto same = [&](const Point& a, const Point& b) {
      return norm(a - b) <= 1e-6 * shortest;
    };
    for (const int donor : tree_.meeting(Bounds::of(Bounds::of(shape).centre())))
      if (std::ranges::is_permutation(flow_.cells[donor].shape.corners, shape.corners, same))
        return {{donor, 1, {}}};
    return {};
  }

  /// Each point goes to the old cell that holds it. Nothing if most of their weight is outside.
  std::vector<Piece> sort_points(const std::vector<VolumePoint>& points) {
    if (faces_.size() > 1U << 16U) faces_.clear();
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

 private:
  /// How far a point lies beyond the planes of an old cell's faces. Not positive inside the cell.
  double excess(int donor, const Point& x) {
    const Shape& shape = flow_.cells[donor].shape;
    std::vector<FacePoint>& faces = faces_[donor];
    if (faces.empty()) faces = shape.face_planes();
    double most = -HUGE_VAL;
    for (const auto& [middle, normal] : faces) most = max(most, dot(x - middle, normal));
    return shape.curves.empty() ? most : shape.contains(x) ? 0 : max(most, 1e-300);
  }

  /// The old cell that holds the point or a periodic image of it, or else the nearest within
  /// reach, or -1. It moves the point to that image, and from afar toward that cell.
  int locate(Point& x, int guess) {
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
    for (const auto& [centre, normal] : faces_[nearest])
      stretch = max(stretch, dot(image - middle, normal) / (1.5 * dot(centre - middle, normal)));
    x = stretch == 1 ? image : middle + (image - middle) / stretch;
    return nearest;
  }

  const StoredFlow& flow_;
  const Profiles& profiles_;
  const std::vector<Point> shifts_;
  const BoundsTree tree_;
  std::optional<BoundsTree> reaches_;
  std::unordered_map<int, std::vector<FacePoint>> faces_;
};

/// Exact for equal states.
template <class StateOf>
Components mean_over(const std::vector<Piece>& pieces, const StateOf& state_of) {
  double total = 0;
  for (const Piece& piece : pieces) total += piece.weight;
  const Components first = state_of(pieces[0]);
  Components mean = first;
  for (const Piece& piece : std::span(pieces).subspan(1)) {
    const Components state = state_of(piece);
    for (int v = 0; v < max_components; ++v)
      mean[v] += piece.weight / total * (state[v] - first[v]);
  }
  return mean;
}

}  // namespace

std::vector<double> remap(StoredFlow flow, const Case& setup, const Mesh& mesh) {
  const Physics& physics = setup.problem.physics();
  const int degree = std::clamp(setup.problem.scheme.order - 1, 4, 6);
  const bool pointwise = setup.mesh.pointwise;
  // A snapshot of a mesh file has lost its curves, and must then be met by straight cells.
  const auto is_curved = [](const OldCell& cell) { return !cell.shape.curves.empty(); };
  const bool curved =
      reduce(std::int64_t{std::ranges::any_of(flow.cells, is_curved)}, MPI_MAX) == 1;
  const Components sizes = field_sizes(flow, physics);
  std::vector<Point> shifts = periodic_shifts(setup.mesh);
  if (shifts.size() > 1 && !is_same_place(flow, mesh)) shifts = {Point{}};
  flow.cells = fetch_donors(std::move(flow.cells), regions_of(mesh, shifts), degree);
  Profiles profiles(flow, physics, mesh.dimension, degree, sizes);
  Overlay overlay(flow, profiles, shifts);

  std::vector<double> result;
  std::int64_t outside = INT64_MAX;
  std::string fault;
  for (int cell = 0; cell < mesh.owned; ++cell) {
    const Shape shape = curved ? mesh.shape(cell) : mesh.shape(cell).straightened();
    std::vector<Piece> pieces;
    if (!pointwise) pieces = overlay.cut_box(shape);
    if (pieces.empty() && pointwise == flow.pointwise) pieces = overlay.find_twin(shape);
    if (pieces.empty())
      pieces = overlay.sort_points(pointwise ? mesh.quadrature(cell, 1)
                                             : shape.quadrature(profiles.point_count()));
    if (pieces.empty()) {
      if (mesh.key(cell) < outside)
        fault = fmt::format("the cell at {} lies outside the mesh of {}",
                            to_text(shape.centroid(), mesh.dimension), setup.initial.file.string());
      outside = std::min(outside, mesh.key(cell));
      continue;
    }
    const auto stored = [&](const Piece& piece) { return flow.cells[piece.donor].state; };
    Components mean = mean_over(pieces, [&](const Piece& piece) {
      return piece.points.empty() ? stored(piece) : profiles.mean(piece.donor, piece.points);
    });
    if (!physics.admissible(mean)) mean = mean_over(pieces, stored);
    result.insert(result.end(), mean.begin(), mean.begin() + physics.layout.size);
  }
  refuse_first(outside, fault);
  return result;
}

}  // namespace rankine
