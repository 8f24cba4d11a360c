#pragma once

// Internal: how states and directions lie in memory for the kernels.

#include <cstddef>
#include <optional>
#include <span>

#include "rankine/math/pack.hpp"
#include "rankine/math/point.hpp"
#include "rankine/space/components.hpp"

namespace rankine {

using PackComponents = std::array<Pack, max_components>;

/// Packs in memory: component v of item j starts at data[v * component_stride + j * item_stride].
/// Kernels take it by reference and copy it. By value, GCC copies it in wider pieces than it has
/// just written, and the CPU then waits for all earlier work to end.
template <class Double>
struct StridedPacks {
  Double* data;
  std::ptrdiff_t component_stride;
  std::ptrdiff_t item_stride = lanes;

  Double* at(int component, int item = 0) const {
    return data + component * component_stride + item * item_stride;
  }
  operator StridedPacks<const double>() const {  // NOLINT: as a pointer converts
    return {data, component_stride, item_stride};
  }
};
using PackSource = StridedPacks<const double>;
using PackTarget = StridedPacks<double>;

/// A contiguous [component][item] array of packs.
inline PackTarget by_component(Pack* packs, int items) {
  return {doubles(packs), std::ptrdiff_t{items} * lanes};
}
inline PackSource by_component(const Pack* packs, int items) {
  return {doubles(packs), std::ptrdiff_t{items} * lanes};
}

RANKINE_INLINE std::array<Pack, 3> cross_product(const std::array<Pack, 3>& a,
                                                 const std::array<Pack, 3>& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// A unit normal: a coordinate axis where `axis` >= 0, which needs no rotation.
struct Direction {
  int axis = -1;
  std::array<Pack, 3> normal;
  /// In 3D, the second axis of its frame. Without one, any serves.
  std::optional<std::array<Pack, 3>> tangent{};

  static Direction of(const Point& n) { return {-1, {Pack(n[0]), Pack(n[1]), Pack(n[2])}}; }
  static Direction along(int axis) {
    Direction result{axis, {Pack(0.0), Pack(0.0), Pack(0.0)}};
    result.normal[axis] = Pack(1.0);
    return result;
  }
};

/// The components of unit normals, each in a row. They are null beyond the mesh's dimension, and
/// all null for normals along an axis.
using Normals = std::array<const double*, 3>;

}  // namespace rankine
