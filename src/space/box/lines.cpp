// The reconstructions along grid lines, as finite volumes.

#include "math/transpose.hpp"
#include "math/twin.hpp"
#include "rankine/weno/tensor.hpp"
#include "space/box/line_options.hpp"

namespace rankine {
namespace {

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

  [[gnu::flatten]] void apply(int axis, const Index3& first, const Pack* changes,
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
  void apply_on_cross(int axis, const Index3& first, const Pack* changes, const Pack* sigma_scale,
                      int fields, Pack* values) const {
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

  [[gnu::flatten]] void apply(int /*axis*/, const Index3& /*first*/, bool faces, const Pack* data,
                              std::ptrdiff_t stride, const Pack& sigma_scale, Pack* values) const {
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
    constexpr LinePoint of_two = LinePoint::at(detail::pair_node);
    Twin<Pack> ends = faces ? at(upper_face) : two_points ? at(of_two) : at(outer);
    values[0] = mean + ends.first;
    values[faces || two_points ? stride : 2 * stride] = mean + ends.second;
    if (faces || two_points) return;
    Twin<Pack> centre = at(middle);
    values[stride] = mean + 0.5 * (centre.first + centre.second);
  }
};

/// Kernel is NonuniformWeno or CentralWeno, set up for each place along each axis.
template <class Kernel>
class NonuniformLine {
 public:
  /// `make` and `epsilon` are those of with_any_order().
  template <class Make, class Epsilon>
  NonuniformLine(const SchemeOptions& scheme, const BoxMesh& box, int radius, const Make& make,
                 const Epsilon& epsilon)
      : radius_(radius),
        gauss_(gauss_points(scheme, box)),
        lower_(box.mine.lower),
        uniform_(box.uniform),
        local_(scheme.local_scales()) {
    std::vector<double> points{0.5};
    for (const double node : gauss_rule(gauss_).nodes)
      if (node >= 0 && box.dimension > 1) points.insert(points.begin() + 1, node);
    for (int axis = 0; axis < box.dimension; ++axis) {
      places_[axis].resize(uniform_ ? 1 : box.mine.size(axis) + 2);
      for (std::size_t i = 0; i < places_[axis].size(); ++i) {
        if (axis == 0 && i % lanes > 1) continue;  // No pack starts there.
        AlignedVector<Pack> edges = edges_at(box, axis, lower_[axis] - 1 + static_cast<int>(i));
        Place& place = places_[axis][i];
        Pack width = edges[radius + 1] - edges[radius];
        Pack centre = 0.5 * (edges[radius + 1] + edges[radius]);
        for (int lane = 0; lane < lanes; ++lane)
          lane_of(place.epsilon, lane) = epsilon(square(width.get(lane)));
        for (std::size_t j = 0; j < edges.size(); ++j)
          edges[j] =
              uniform_ ? Pack(static_cast<double>(j) - radius - 0.5) : (edges[j] - centre) / width;
        for (int way = 0; way < 2; ++way) {
          for (const double x : points) place.kernels[way].push_back(make(edges, Pack(x)));
          place.local[way] = LocalLine<Pack>(scheme, edges);
          std::ranges::reverse(edges);
          for (Pack& edge : edges) edge = -edge;
        }
      }
    }
  }

  bool starts_anywhere() const { return uniform_; }

  void apply(int axis, const Index3& first, bool faces, const Pack* data, std::ptrdiff_t stride,
             const Pack& sigma_scale, Pack* values) const {
    const Place& place = places_[axis][uniform_ ? 0 : first[axis] - lower_[axis] + 1];
    Pack mean = data[radius_ * stride], scale = sqrt(sigma_scale), size = 1.0 / scale;
    std::array<std::array<Pack, 9>, 2> seen;  // upward and downward
    for (int j = 0; j <= 2 * radius_; ++j)
      seen[0][j] = seen[1][2 * radius_ - j] = scale * (data[j * stride] - mean);
    const int count = faces ? 2 : gauss_;
    for (int q = 0; 2 * q < count; ++q) {
      const auto at = [&](int way) {
        const Kernel& kernel = place.kernels[way][faces ? 0 : q + 1];
        return size * (local_ ? place.local[way](kernel, seen[way].data(), place.epsilon)
                              : kernel(seen[way].data(), place.epsilon));
      };
      Pack lower = at(1), upper = at(0);
      values[q * stride] = mean + lower;
      values[(count - 1 - q) * stride] =
          mean + (2 * q + 1 == count ? 0.5 * (lower + upper) : upper);
    }
  }

 private:
  struct Place {
    Pack epsilon;
    std::array<LocalLine<Pack>, 2> local;
    std::array<std::vector<Kernel>, 2> kernels;  ///< the face, then the Gauss points inward
  };

  AlignedVector<Pack> edges_at(const BoxMesh& box, int axis, int first) const {
    AlignedVector<Pack> edges(2 * radius_ + 2);
    for (int lane = 0; lane < lanes; ++lane) {
      const int cell =
          box.geometry.wrapped(shifted({}, axis, first + (axis == 0 ? lane : 0)))[axis];
      for (int j = 0; j < 2 * radius_ + 2; ++j)
        lane_of(edges[j], lane) =
            uniform_ ? j * box.geometry.spacing[axis]
                     : box.geometry.vertex(shifted({}, axis, cell - radius_ + j))[axis];
    }
    return edges;
  }

  int radius_, gauss_;
  Index3 lower_;
  bool uniform_, local_;
  std::array<AlignedVector<Place>, 3> places_;
};

class Constant final : public BoxReconstruction {
  void apply(int /*axis*/, const Index3& /*first*/, const Pack* /*changes*/,
             const Pack* /*sigma_scale*/, Pack& /*roughness*/, int fields,
             Pack* values) const override {
    std::fill_n(values, 2 * fields, Pack(0.0));
  }
};

}  // namespace

std::unique_ptr<BoxReconstruction> along_lines(const SchemeOptions& scheme, const BoxMesh& box,
                                               const EpsilonOf& epsilon) {
  const int radius = stencil_radius(scheme);
  const auto sweep = [&](auto line) -> std::unique_ptr<BoxReconstruction> {
    return std::make_unique<AxisByAxis<decltype(line)>>(std::move(line), box.dimension, radius,
                                                        gauss_points(scheme, box));
  };
  if (scheme.reconstruction == Reconstruction::constant) return std::make_unique<Constant>();
  if (about(scheme.reconstruction).family == Family::any_order_line)
    return with_any_order<Pack>(scheme, epsilon, [&](const auto& make, const auto& epsilon_of) {
      return sweep(NonuniformLine<decltype(make({}, {}))>(scheme, box, radius, make, epsilon_of));
    });
  return with_line_scheme<BoxReconstruction>(scheme, [&](auto line) {
    return sweep(
        UniformLine<decltype(line)>{line, scheme.local_scales(), gauss_points(scheme, box) == 2});
  });
}

}  // namespace rankine
