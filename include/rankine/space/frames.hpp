#pragma once

// Internal: moving states between the mesh's axes and the frame of a face.

#include "rankine/space/law.hpp"

namespace rankine {

/// The normal is a coordinate axis, so the vector's components only change places.
template <class Equation>
class AlignedFrame {
 public:
  using State = typename Equation::template State<Pack>;

  explicit AlignedFrame(const Direction& direction) {
    constexpr int n = Equation::vector_size;
    for (int v = 0; v < Equation::size; ++v) place_[v] = v;
    for (int k = 0; k < n; ++k)
      place_[k + 1] = 1 + (direction.axis + k < n ? direction.axis + k : direction.axis + k - n);
  }
  RANKINE_INLINE State read(PackSource from, std::ptrdiff_t offset = 0) const {
    State u;
    RANKINE_UNROLL
    for (int v = 0; v < Equation::size; ++v) u[v] = load(from.at(place_[v]) + offset);
    return u;
  }
  RANKINE_INLINE void write(const State& u, PackTarget to, int item = 0) const {
    RANKINE_UNROLL
    for (int v = 0; v < Equation::size; ++v) store(to.at(place_[v], item), u[v]);
  }

 private:
  std::array<int, Equation::size> place_;
};

/// Any normal: the vector is rotated.
template <class Equation>
class ObliqueFrame {
 public:
  using State = typename Equation::template State<Pack>;

  explicit ObliqueFrame(const Direction& direction) {
    const auto& n = direction.normal;
    if constexpr (size == 1) axes_ = {{{n[0]}}};
    if constexpr (size == 2) axes_ = {{{n[0], n[1]}, {-n[1], n[0]}}};
    if constexpr (size == 3) {  // Duff et al. (2017)
      Pack sign = select(n[2] < 0.0, Pack(-1.0), Pack(1.0));
      Pack a = -1.0 / (sign + n[2]), b = n[0] * n[1] * a;
      axes_ = {{n,
                {1.0 + sign * n[0] * n[0] * a, sign * b, -sign * n[0]},
                {b, sign + n[1] * n[1] * a, -n[1]}}};
    }
  }
  RANKINE_INLINE State read(PackSource from, std::ptrdiff_t offset = 0) const {
    State u;
    RANKINE_UNROLL
    for (int v = 0; v < Equation::size; ++v) u[v] = load(from.at(v) + offset);
    return rotated<false>(u);
  }
  RANKINE_INLINE void write(const State& u, PackTarget to, int item = 0) const {
    State turned = rotated<true>(u);
    RANKINE_UNROLL
    for (int v = 0; v < Equation::size; ++v) store(to.at(v, item), turned[v]);
  }

 private:
  static constexpr int size = Equation::vector_size;

  template <bool Back>
  RANKINE_INLINE State rotated(const State& u) const {
    State turned = u;
    for (int i = 0; i < size; ++i) {
      turned[i + 1] = (Back ? axes_[0][i] : axes_[i][0]) * u[1];
      for (int k = 1; k < size; ++k)
        turned[i + 1] = madd(Back ? axes_[k][i] : axes_[i][k], u[k + 1], turned[i + 1]);
    }
    return turned;
  }

  std::array<std::array<Pack, size>, size> axes_;
};

/// Calls kernel(frame) with the cheapest frame for the direction.
template <class Equation, class Kernel>
RANKINE_INLINE auto in_frame(const Direction& direction, const Kernel& kernel) {
  if constexpr (Equation::vector_size > 0)
    if (direction.axis < 0) return kernel(ObliqueFrame<Equation>(direction));
  return kernel(AlignedFrame<Equation>(direction));
}

}  // namespace rankine
