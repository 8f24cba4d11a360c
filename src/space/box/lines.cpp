// The reconstructions of any order along grid lines, as finite volumes.

#include "math/transpose.hpp"
#include "rankine/space/kernels/line_kernels.hpp"
#include "space/box/any_order.hpp"

namespace rankine {
namespace {

/// Kernel is NonuniformWeno or CentralWeno, set up for each place along each axis.
template <class Kernel>
class NonuniformLine {
 public:
  /// `make` is that of with_any_order().
  template <class Make>
  NonuniformLine(const SchemeOptions& scheme, const BoxMesh& box, int radius, const Make& make,
                 const EpsilonOf& epsilon)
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
          place.local[way] = LocalLine<Pack>(is_central<Kernel>, edges);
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

std::unique_ptr<BoxReconstruction> constant_cells(const SchemeOptions& /*scheme*/,
                                                  const BoxMesh& /*box*/,
                                                  const EpsilonOf& /*epsilon*/) {
  return std::make_unique<Constant>();
}

template <template <class> class Kernel>
std::unique_ptr<BoxReconstruction> any_order_lines(const SchemeOptions& scheme, const BoxMesh& box,
                                                   const EpsilonOf& epsilon) {
  const int radius = stencil_radius(scheme);
  return with_any_order<Kernel, Pack>(
      scheme, [&](const auto& make) -> std::unique_ptr<BoxReconstruction> {
        using Line = NonuniformLine<decltype(make({}, {}))>;
        return std::make_unique<kernels::AxisByAxis<Line>>(Line(scheme, box, radius, make, epsilon),
                                                           box.dimension, radius,
                                                           gauss_points(scheme, box));
      });
}
template MakeOnBox any_order_lines<CentralWeno>;
template MakeOnBox any_order_lines<NonuniformWeno>;

}  // namespace rankine
