#pragma once

// Internal: moving states between the mesh's axes and the frame of a face.

#include "rankine/equations/equation.hpp"
#include "rankine/space/packs.hpp"

namespace rankine::kernels {

/// Where each component of some states starts, in the order of a frame. Find it outside a loop.
template <class Equation, class Double>
class Columns {
 public:
  using State = typename Equation::template State<Pack>;

  /// The vector's component along `axis` comes first.
  RANKINE_INLINE explicit Columns(const StridedPacks<Double>& packs, int axis = 0) {
    constexpr int n = Equation::vector_size;
    RANKINE_UNROLL
    for (int v = 0; v < Equation::size; ++v)
      starts_[v] = opaque(packs.at(v == 0 || v > n ? v : v + axis > n ? v + axis - n : v + axis));
  }
  RANKINE_INLINE Columns shifted(std::ptrdiff_t offset) const {
    Columns result;
    RANKINE_UNROLL
    for (int v = 0; v < Equation::size; ++v) result.starts_[v] = opaque(starts_[v] + offset);
    return result;
  }
  RANKINE_INLINE State read(std::ptrdiff_t offset = 0) const {
    State u;
    RANKINE_UNROLL
    for (int v = 0; v < Equation::size; ++v) u[v] = load(starts_[v] + offset);
    return u;
  }
  RANKINE_INLINE void write(const State& u, std::ptrdiff_t offset = 0) const {
    RANKINE_UNROLL
    for (int v = 0; v < Equation::size; ++v) store(starts_[v] + offset, u[v]);
  }

 private:
  Columns() = default;

  /// Or GCC takes the sum apart, and adds it up anew for every pack.
  RANKINE_INLINE static Double* opaque(Double* address) {
    asm("" : "+r"(address));
    return address;
  }

  std::array<Double*, Equation::size> starts_;
};

/// The normal is a coordinate axis, so the vector's components only change places.
template <class Equation>
struct AlignedFrame {
  using State = typename Equation::template State<Pack>;

  int axis;

  template <class Double>
  RANKINE_INLINE Columns<Equation, Double> columns(const StridedPacks<Double>& packs) const {
    return Columns<Equation, Double>(packs, axis);
  }
  RANKINE_INLINE static State turned(const State& u) { return u; }
  RANKINE_INLINE static State read(const auto& columns, std::ptrdiff_t offset = 0) {
    return columns.read(offset);
  }
  RANKINE_INLINE static void write(const State& u, const auto& columns, std::ptrdiff_t offset = 0) {
    columns.write(u, offset);
  }
  RANKINE_INLINE Face<Pack> face(const Pack& normal_velocity) const {
    const auto along = [this](int k) { return Pack(k == axis ? 1.0 : 0.0); };
    return {{along(0), along(1), along(2)}, normal_velocity};
  }
};

/// Any normal: the vector is rotated.
template <class Equation>
class ObliqueFrame {
 public:
  using State = typename Equation::template State<Pack>;

  RANKINE_INLINE explicit ObliqueFrame(const std::array<Pack, 3>& n) : normal_{n[0], n[1], n[2]} {
    if constexpr (size == 1) axes_ = {{{n[0]}}};
    if constexpr (size == 2) axes_ = {{{n[0], n[1]}, {-n[1], n[0]}}};
    if constexpr (size == 3) {  // Duff et al. (2017)
      Pack sign = select(n[2] < 0.0, Pack(-1.0), Pack(1.0));
      Pack a = -1.0 / (sign + n[2]), b = n[0] * n[1] * a;
      axes_ = {{{n[0], n[1], n[2]},
                {1.0 + sign * n[0] * n[0] * a, sign * b, -sign * n[0]},
                {b, sign + n[1] * n[1] * a, -n[1]}}};
    }
  }
  RANKINE_INLINE explicit ObliqueFrame(const Direction& direction)
      : ObliqueFrame(direction.normal) {
    if constexpr (size == 3)
      if (direction.tangent) {
        axes_[1] = *direction.tangent;
        axes_[2] = cross_product(axes_[0], axes_[1]);
      }
  }
  template <class Double>
  RANKINE_INLINE static Columns<Equation, Double> columns(const StridedPacks<Double>& packs) {
    return Columns<Equation, Double>(packs);
  }
  RANKINE_INLINE State turned(const State& u) const { return rotated<false>(u); }
  RANKINE_INLINE State read(const auto& columns, std::ptrdiff_t offset = 0) const {
    return turned(columns.read(offset));
  }
  RANKINE_INLINE void write(const State& u, const auto& columns, std::ptrdiff_t offset = 0) const {
    columns.write(rotated<true>(u), offset);
  }
  RANKINE_INLINE Face<Pack> face(const Pack& normal_velocity) const {
    return {{normal_[0], normal_[1], normal_[2]}, normal_velocity};
  }

 private:
  static constexpr int size = Equation::vector_size;

  template <bool Back>
  RANKINE_INLINE State rotated(const State& u) const {
    State result = u;
    for (int i = 0; i < size; ++i) {
      result[i + 1] = (Back ? axes_[0][i] : axes_[i][0]) * u[1];
      for (int k = 1; k < size; ++k)
        result[i + 1] = madd(Back ? axes_[k][i] : axes_[i][k], u[k + 1], result[i + 1]);
    }
    return result;
  }

  std::array<Pack, 3> normal_;
  std::array<std::array<Pack, size>, size> axes_;
};

/// The state of the one pack in `packs`, in a frame.
template <class Frame>
RANKINE_INLINE auto seen_in(const Frame& frame, const PackSource& packs) {
  return frame.read(frame.columns(packs));
}

/// Calls kernel(frame) with the cheapest frame for the direction.
template <class Equation, class Kernel>
RANKINE_INLINE auto in_frame(const Direction& direction, const Kernel& kernel) {
  if (direction.axis < 0) return kernel(ObliqueFrame<Equation>(direction));
  return kernel(AlignedFrame<Equation>{direction.axis});
}

RANKINE_INLINE Pack load_if(const double* from, std::ptrdiff_t offset) {
  return from != nullptr ? load(from + offset) : Pack(0.0);
}

template <class Equation>
RANKINE_INLINE ObliqueFrame<Equation> oblique_frame(const Normals& normals, std::ptrdiff_t i) {
  return ObliqueFrame<Equation>(
      std::array{load(normals[0] + i), load_if(normals[1], i), load_if(normals[2], i)});
}

/// Calls kernel(frame_at), where frame_at(i) is the frame of the pack from entry i of a row.
template <class Equation, class Kernel>
RANKINE_INLINE void in_frames(int axis, const Normals& normals, const Kernel& kernel) {
  if (normals[0] == nullptr)
    kernel([axis](std::ptrdiff_t /*i*/) RANKINE_INLINED { return AlignedFrame<Equation>{axis}; });
  else
    kernel([normals](std::ptrdiff_t i)
               RANKINE_INLINED { return oblique_frame<Equation>(normals, i); });
}

}  // namespace rankine::kernels
