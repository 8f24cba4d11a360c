#pragma once

// The stencils of SWENOZ-AO, cut down to what the mean flux through a face needs.
//
// With x across the face, the star has five cells along each axis, and the diagonal neighbours in
// each plane that holds x: 13 cells in 2D and 21 in 3D, where the block has 25 and 125. The corner
// and central stencils are its parts in those of the block. They carry each axis's quadratic and
// the terms xy and xz; the large one carries the quartics, and x^2 y and x^2 z too. What it leaves
// out has no mean over the face, so a linear flux has fifth order. Otherwise yz enters at h^4, as
// the error of two Gauss points does.

#include "rankine/weno/tensor.hpp"

namespace rankine {

/// Data are the changes from the middle cell: for each axis those at -2, -1, 1 and 2, and then for
/// each plane those at (-1, -1), (1, -1), (-1, 1) and (1, 1).
template <int D>
struct Star {
  static constexpr int size = 4 * (2 * D - 1);
  /// Where the diagonals start, in the plane of x and another axis.
  static constexpr int plane(int axis) { return 4 * (D + axis - 1); }

  /// From the middle cell to member j.
  static constexpr std::array<int, 3> step(int j) {
    std::array<int, 3> result{};
    if (j < plane(1)) {
      result[j / 4] = j % 4 < 2 ? j % 4 - 2 : j % 4 - 1;
    } else {
      result[0] = j % 2 * 2 - 1;
      result[j / 4 - D + 1] = j % 4 / 2 * 2 - 1;
    }
    return result;
  }
  /// Whether that member is in the central stencil.
  static constexpr bool is_near(int j) { return j >= plane(1) || j % 4 == 1 || j % 4 == 2; }

  /// Huang et al. (3): the mean square of the changes over each stencil.
  template <class T>
  RANKINE_INLINE static PerStencil<D, T> indicators(const T* d) {
    using Each = PerStencil<D, T>;
    T near(-0.0), whole(-0.0), diagonals(-0.0);  // The compiler drops a term of -0.
    const auto arms_of = [&](const T* line) RANKINE_INLINED {
      T below = square(line[1]), above = square(line[2]);
      std::array arms{madd(line[0], line[0], below), madd(line[3], line[3], above)};
      near += below + above;
      whole += arms[0] + arms[1];
      return arms;
    };
    auto across = arms_of(d);
    std::array<std::array<T, 4>, D>
        quadrants;  // by their other axis; the first have the arm along x
    unrolled<D - 1>([&](auto p) RANKINE_INLINED {
      auto along = arms_of(d + 4 * (p + 1));
      std::array<T, 4>& own = quadrants[p];
      unrolled<4>([&](auto q) RANKINE_INLINED { own[q] = square(d[plane(p + 1) + q]); });
      diagonals += pairwise_sum<4>(own.data());
      unrolled<4>([&](auto q) RANKINE_INLINED {
        own[q] += p == 0 ? across[q % 2] + along[q / 2] : along[q / 2];
      });
    });
    Each sigma;
    unrolled<Each::corners>([&](auto s) RANKINE_INLINED {
      T sum = quadrants[0][s % 4];
      if constexpr (D == 3) sum += quadrants[1][s % 2 + s / 4 * 2];
      sigma[s] = sum * (1.0 / (3 * D - 1));
    });
    sigma[Each::central] = (near + diagonals) * (1.0 / (size - 2 * D));
    sigma[Each::large] = (whole + diagonals) * (1.0 / size);
    return sigma;
  }

  /// As blended_values() has them, on the faces across x, at two Gauss points along each other
  /// axis. They keep the face's mean.
  template <class T>
  RANKINE_INLINE static std::array<T, (1 << D)> values(const T* d, const PerStencil<D, T>& gamma) {
    using detail::pair_node, detail::quartic_share;
    // The corners' weights, summed with a minus sign for each upper side along some axes.
    auto corners = tensor_apply<D, 2>(gamma.data(), [](const std::array<T, 2>& g) {
      return std::array<T, 2>{g[0] + g[1], g[0] - g[1]};
    });
    T large = gamma[gamma.large];
    // What the blend adds to the central quadratic's slope or curvature, at x from the middle.
    const auto share = [&](int term, double x) RANKINE_INLINED {
      return madd(T(quartic_share(term, x)), large, corners[0]);
    };
    const auto differences = [](const T* line) RANKINE_INLINED {
      T slope = line[2] - line[1], curvature = line[1] + line[2];
      return std::array{slope, curvature, madd(T(0.5), line[0] - line[3], slope),
                        madd(T(-2.0), curvature, 0.5 * (line[0] + line[3]))};
    };
    auto x = differences(d);
    T even = bump(0.5) * madd(corners[1], x[2], madd(share(4, 0.5), x[3], x[1])),
      odd = 0.25 * madd(corners[1], x[3], madd(share(3, 0.5), x[2], x[0]));
    std::array<T, (1 << D)> result{even - odd, even + odd};

    std::array<std::array<T, 2>, D - 1> along;  // the part that is odd along an axis, on each face
    unrolled<D - 1>([&](auto p) RANKINE_INLINED {
      constexpr int bit = 2 << p;
      auto y = differences(d + 4 * (p + 1));
      const T* q = d + plane(p + 1);
      T low = q[0] + q[1], high = q[2] + q[3], low_step = q[1] - q[0], high_step = q[3] - q[2];
      T xxyy = madd(T(-2.0), x[1] + y[1], low + high),
        xyy = madd(T(-2.0), x[0], low_step + high_step), xxy = madd(T(-2.0), y[0], high - low);
      // A corner's term xy is that of its quadrant alone.
      T xy = madd(corners[bit + 1], xxyy,
                  nmadd(corners[bit], xyy, nmadd(corners[1], xxy, high_step - low_step)));
      T middle = pair_node / 2 *
                 madd(bump(0.5) * large, xxy,
                      madd(corners[bit], y[3], madd(share(3, pair_node), y[2], y[0])));
      along[p] = {nmadd(T(pair_node / 8), xy, middle), madd(T(pair_node / 8), xy, middle)};
    });
    unrolled<2>([&](auto side) RANKINE_INLINED {
      T mean = result[side];
      if constexpr (D == 2) {
        result[side] = mean - along[0][side];
        result[2 + side] = mean + along[0][side];
      } else {
        T sum = along[0][side] + along[1][side], difference = along[0][side] - along[1][side];
        result[side] = mean - sum;
        result[2 + side] = mean + difference;
        result[4 + side] = mean - difference;
        result[6 + side] = mean + sum;
      }
    });
    return result;
  }
};

}  // namespace rankine
