#pragma once

#include <map>
#include "mesh/mesh.hpp"
#include "mesh/mesh_data.hpp"
#include "parallel/slice.hpp"

namespace rankine {

inline Index3 shifted(Index3 index, int axis, int by) {
  index[axis] += by;
  return index;
}

/// The indices from `lower` up to, but not including, `upper`.
struct IndexBox {
  Index3 lower, upper;

  static IndexBox of(const Index3& i) { return {i, {i[0] + 1, i[1] + 1, i[2] + 1}}; }

  bool operator==(const IndexBox&) const = default;
  int size(int axis) const { return upper[axis] - lower[axis]; }
  std::int64_t count() const { return std::int64_t{size(0)} * size(1) * size(2); }
  bool contains(const Index3& index) const {
    for (int k = 0; k < 3; ++k)
      if (index[k] < lower[k] || index[k] >= upper[k]) return false;
    return true;
  }
  /// The place of an index in x-fastest order.
  std::int64_t position(const Index3& index) const {
    return (std::int64_t{index[2] - lower[2]} * size(1) + index[1] - lower[1]) * size(0) +
           index[0] - lower[0];
  }
  Index3 at(std::int64_t position) const {
    const std::int64_t row = position / size(0);
    return {lower[0] + static_cast<int>(position % size(0)),
            lower[1] + static_cast<int>(row % size(1)), lower[2] + static_cast<int>(row / size(1))};
  }
  IndexBox grown(int dimension, int below, int above) const {
    IndexBox result = *this;
    for (int k = 0; k < dimension; ++k) {
      result.lower[k] -= below;
      result.upper[k] += above;
    }
    return result;
  }
  /// Only the first index along an axis.
  IndexBox flattened(int axis) const { return {lower, shifted(upper, axis, 1 - size(axis))}; }
  template <class Visit>
  void for_each(const Visit& visit) const {
    for (int k = lower[2]; k < upper[2]; ++k)
      for (int j = lower[1]; j < upper[1]; ++j)
        for (int i = lower[0]; i < upper[0]; ++i) visit(Index3{i, j, k});
  }
};

/// A logically rectangular mesh as a function of the global index, so that no rank holds it whole.
/// It goes on past its sides: repeated where periodic, mirrored elsewhere. A sector does not, and
/// serves only for unstructured().
class BoxGeometry {
 public:
  /// Throws InputError where a periodic map does not close.
  explicit BoxGeometry(MeshOptions mesh);

  const MeshOptions options;
  const int dimension;
  const IndexBox whole;
  Point spacing{};  ///< before perturbation and map

  /// Whether the map bends a boundary. All edges then follow the map, since thin cells along a
  /// curved wall would otherwise cross it. In any other box they are straight.
  bool curved() const { return curved_; }

  /// Keeps the vertices, bends and solid flags of these cells, as formulas are slow.
  void remember(const IndexBox& cells);

  Index3 wrapped(Index3 index) const;
  Point vertex(const Index3& index) const;
  Shape shape(const Index3& cell) const;
  /// The vertices of shape(), in its order.
  std::vector<Index3> corners(const Index3& cell) const;
  std::vector<VolumePoint> quadrature(const Index3& cell, int count) const;
  /// On the lower face of a cell, with areas toward higher indices. The points run along the next
  /// axis (cyclically) fastest.
  std::vector<FacePoint> face_quadrature(const Index3& cell, int axis, int count) const;
  /// Of a box that is stretched along each axis on its own: the length per cell at a real index.
  double stretch(int axis, double index) const;
  /// Whether it is such a box for finite differences. A cell's one quadrature point is then the
  /// image of its middle, and its measures are the stretches there.
  bool has_stretched_points() const { return options.pointwise && options.map; }
  bool solid(const Index3& cell) const;
  bool fluid(const Index3& cell) const { return whole.contains(wrapped(cell)) && !solid(cell); }

  /// Throws InputError for a folded or flat cell.
  void check_cell(const Index3& cell) const;
  /// A slice of the mesh as an unstructured one.
  MeshData unstructured(const Slice& slice) const;

 private:
  Point unmapped(const Point& index) const;
  Point position(const Point& index) const;
  Point middle(const Index3& cell) const;
  double coordinate(int axis, double index) const;
  VolumePoint stretched_point(const Index3& cell, int face_axis) const;
  Point offset(const Index3& index, const Index3& cells) const;
  Point inner_vertex(const Index3& index) const;
  Point normal_at(const Index3& foot, int axis) const;
  Point moved(const Index3& index) const;
  std::optional<Bend> bend(const Index3& from, int axis) const;
  bool bends_a_boundary() const;
  void find_periods();

  std::array<Point, 3> periods_{};
  std::array<std::vector<double>, 3> axis_offsets_;
  bool left_handed_ = false, curved_ = false;
  IndexBox kept_vertices_{}, kept_cells_{};
  std::vector<Point> vertices_;
  std::vector<std::array<std::optional<Bend>, 2>> bends_;  ///< of the edges from each kept vertex
  std::vector<bool> solid_;
  mutable std::array<std::map<double, std::array<double, 2>>, 3>
      lines_;  ///< coordinates and stretches
};

}  // namespace rankine
