#pragma once

// Internal: a line scheme's kernels, as finite volumes and as finite differences.

#include "rankine/math/twin.hpp"
#include "rankine/space/box_kernels.hpp"
#include "rankine/weno/line/candidates.hpp"
#include "rankine/weno/tensor.hpp"

namespace rankine::kernels {

inline constexpr LinePoint upper_face = LinePoint::at(0.5);

/// With local scales, the factor that brings a line's four steps to a size of one.
template <class T>
RANKINE_INLINE T local_sigma_scale(const T* steps, const T& per_noise) {
  T variation = (square(steps[0]) + square(steps[3])) + (square(steps[1]) + square(steps[2]));
  return per_noise / madd(variation, per_noise, T(1.0));
}

/// One axis after another (Teng, Yuan and Tang 2011, section 3.3): from cell averages to averages
/// over the two faces, and from those to their Gauss points. Line::apply does a single line.
template <class Line>
class AxisByAxis final : public BoxReconstruction {
 public:
  AxisByAxis(Line line, int dimension, int radius, int gauss)
      : line_(std::move(line)), dimension_(dimension), radius_(radius), gauss_(gauss) {
    for (auto& buffer : scratch_) buffer.resize(integer_power(2 * radius + 2, dimension));
  }

  bool starts_anywhere() const override { return line_.starts_anywhere(); }

  [[gnu::flatten]] void apply(int axis, const std::array<int, 3>& first, const Pack* changes,
                              const Pack* sigma_scale, Pack& /*roughness*/, int fields,
                              Pack* values) const override {
    const std::ptrdiff_t width = 2 * radius_ + 1;
    const std::ptrdiff_t stencil = integer_power(2 * radius_ + 1, dimension_);
    if (radius_ == 2 && gauss_ == 2)
      return apply_on_cross(axis, first, changes, sigma_scale, fields, values);
    for (int v = 0; v < fields; ++v) {
      const Pack* in = changes + v * stencil;
      std::ptrdiff_t done = 1, left = stencil;  // entries along the axes before and after this one
      for (int k = 0; k < dimension_; ++k) {
        Pack* out = k == dimension_ - 1 ? values : scratch_[k].data();
        const int points = k == 0 ? 2 : gauss_;
        left /= width;
        for (std::ptrdiff_t j = 0; j < left; ++j)
          for (std::ptrdiff_t i = 0; i < done; ++i)
            line_.apply((axis + k) % dimension_, first, k == 0, in + j * width * done + i, done,
                        sigma_scale[v], out + j * points * done + i);
        done *= points;
        in = out;
      }
      values += done;
    }
  }

 private:
  /// Where smooth cells take the linear scheme, the others need no mixed derivative. Then the lines
  /// through the cell itself serve: one for its faces, and one along each of their axes.
  void apply_on_cross(int axis, const std::array<int, 3>& first, const Pack* changes,
                      const Pack* sigma_scale, int fields, Pack* values) const {
    const std::ptrdiff_t stencil = integer_power(5, dimension_);
    for (int v = 0; v < fields; ++v, values += 1 << dimension_) {
      const Pack* middle = changes + v * stencil + stencil / 2;
      line_.apply(axis, first, true, middle - 2, 1, sigma_scale[v], values);
      for (int k = 1; k < dimension_; ++k) {
        const std::ptrdiff_t stride = integer_power(5, k);
        std::array<Pack, 26> ends;  // A line writes its entries `stride` apart too.
        line_.apply((axis + k) % dimension_, first, false, middle - 2 * stride, stride,
                    sigma_scale[v], ends.data());
        Pack odd = 0.5 * (ends[stride] - ends[0]);
        for (int q = 0; q < 1 << k; ++q) {
          values[q + (1 << k)] = values[q] + odd;
          values[q] -= odd;
        }
      }
    }
  }

  Line line_;
  int dimension_, radius_, gauss_;
  mutable std::array<AlignedVector<Pack>, 2> scratch_;
};

// A line reads and writes entries `stride` apart. The lower half of a cell is the upper half of its
// mirror image, so mirrored data give mirrored values.

template <class Scheme>
struct UniformLine {
  Scheme scheme;
  bool local, two_points;

  static bool starts_anywhere() { return true; }

  [[gnu::flatten]] void apply(int /*axis*/, const std::array<int, 3>& /*first*/, bool faces,
                              const Pack* data, std::ptrdiff_t stride, const Pack& sigma_scale,
                              Pack* values) const {
    std::array<Twin<Pack>, 4> steps;  // downward and upward
    RANKINE_UNROLL
    for (int j = 0; j < 4; ++j)
      steps[j] = {data[(3 - j) * stride] - data[(4 - j) * stride],
                  data[(j + 1) * stride] - data[j * stride]};
    Pack mean = data[2 * stride];
    Pack scale = local ? local_sigma_scale(std::array{steps[0].second, steps[1].second,
                                                      steps[2].second, steps[3].second}
                                               .data(),
                                           sigma_scale)
                       : sigma_scale;
    const auto at = [&](const LinePoint& point) RANKINE_INLINED {
      return line_value(scheme, steps.data(), {scale, scale}, point);
    };
    constexpr LinePoint outer = LinePoint::at(gauss_node), middle = LinePoint::at(0);
    constexpr LinePoint of_two = LinePoint::at(rankine::detail::pair_node);
    Twin<Pack> ends = faces ? at(upper_face) : two_points ? at(of_two) : at(outer);
    values[0] = mean + ends.first;
    values[faces || two_points ? stride : 2 * stride] = mean + ends.second;
    if (faces || two_points) return;
    Twin<Pack> centre = at(middle);
    values[stride] = mean + 0.5 * (centre.first + centre.second);
  }
};

template <class Scheme>
class Upwind final : public UpwindReconstruction {
 public:
  Upwind(const Scheme& scheme, bool local)
      : UpwindReconstruction(2), scheme_(scheme), local_(local) {}

  [[gnu::flatten]] void upper_values(const Pack* steps, const Pack* /*roughness*/, int count,
                                     Pack* values) const override {
    if constexpr (requires { scheme_.power; })
      if (scheme_.power == 2) {
        Scheme usual = scheme_;
        usual.power = 2;  // now known to the compiler
        return sweep(usual, steps, count, values);
      }
    sweep(scheme_, steps, count, values);
  }

 private:
  /// In two loops: the CPU overlaps the turns of a loop only if each is a short chain.
  void sweep(Scheme scheme, const Pack* steps, std::ptrdiff_t count, Pack* values) const {
    std::array<decltype(scheme.factors(Candidates<Pack>(steps), Pack())), most_lines> factors;
    std::array<CandidateValues<Pack>, most_lines> at_face;
    for (std::ptrdiff_t i = 0; i < count; ++i) {
      Candidates<Pack> candidates(steps + 4 * i);
      at_face[i] = candidates.at(upper_face);
      auto found =
          scheme.factors(candidates, local_ ? local_sigma_scale(steps + 4 * i, Pack(sigma_scale))
                                            : Pack(sigma_scale));
      RANKINE_UNROLL
      for (std::size_t k = 0; k < found.size(); ++k) factors[i][k] = found[k];
    }
    for (std::ptrdiff_t i = 0; i < count; ++i)
      values[i] = at_face[i].mean(scheme.weights(factors[i], upper_face.linear));
  }

  Scheme scheme_;
  bool local_;
};

}  // namespace rankine::kernels
