// The reconstructions of any order along grid lines, as finite differences.

#include "rankine/math/twin.hpp"
#include "space/box/any_order.hpp"

namespace rankine {
namespace {

/// Kernel is NonuniformWeno or CentralWeno, set up for the upper face.
template <class Kernel>
class AnyOrderUpwind final : public UpwindReconstruction {
 public:
  AnyOrderUpwind(Kernel kernel, int stencil_radius, double epsilon,
                 std::optional<LocalLine<double>> local)
      : UpwindReconstruction(stencil_radius),
        kernel_(std::move(kernel)),
        epsilon_(epsilon),
        local_(std::move(local)) {}

  [[gnu::flatten]] void upper_values(const Pack* steps, const Pack* /*roughness*/, int count,
                                     Pack* values) const override {
    const std::ptrdiff_t width = std::ptrdiff_t{2} * radius;
    const double scale = std::sqrt(sigma_scale);
    // Four lines go in step, which hides the kernel's loops and long chains.
    for (std::ptrdiff_t i = 0; i < count; i += 4) {
      const std::ptrdiff_t other = std::min<std::ptrdiff_t>(i + 2, count - 2);
      const auto step = [&](int j) {
        const auto line = [&](std::ptrdiff_t k) {
          return scale * Twin<Pack>{steps[(i + k) * width + j], steps[(other + k) * width + j]};
        };
        return Lines{line(0), line(1)};
      };
      std::array<Lines, SplitRow::most_points - 1> changes;
      changes[radius] = 0.0;
      for (int j = 1; j <= radius; ++j) {
        changes[radius + j] = changes[radius + j - 1] + step(radius + j - 1);
        changes[radius - j] = changes[radius - j + 1] - step(radius - j);
      }
      Lines upper = local_ ? (*local_)(kernel_, changes.data(), Lines(epsilon_))
                           : kernel_(changes.data(), epsilon_);
      upper = upper * (1 / scale);
      values[i] = upper.first.first;
      values[i + 1] = upper.second.first;
      values[other] = upper.first.second;
      values[other + 1] = upper.second.second;
    }
  }

 private:
  using Lines = Twin<Twin<Pack>>;

  Kernel kernel_;
  double epsilon_;
  std::optional<LocalLine<double>> local_;
};

}  // namespace

template <template <class> class Kernel>
std::unique_ptr<UpwindReconstruction> any_order_upwind(const SchemeOptions& scheme,
                                                       const BoxMesh& box,
                                                       const EpsilonOf& epsilon) {
  double volume = 1;  // of a cell before any stretching, which is the same on all ranks
  for (int k = 0; k < box.dimension; ++k) volume *= box.geometry.spacing[k];
  std::vector<double> edges;
  for (int j = 0; j <= scheme.order; ++j) edges.emplace_back(j - 0.5 * scheme.order);
  return with_any_order<Kernel, double>(
      scheme, [&](const auto& make) -> std::unique_ptr<UpwindReconstruction> {
        using Made = decltype(make({}, {}));
        return std::make_unique<AnyOrderUpwind<Made>>(
            make(edges, 0.5), stencil_radius(scheme),
            epsilon(std::pow(volume, 2.0 / box.dimension)),
            scheme.local_scales() ? std::optional(LocalLine<double>(is_central<Made>, edges))
                                  : std::nullopt);
      });
}
template MakeUpwind any_order_upwind<CentralWeno>;
template MakeUpwind any_order_upwind<NonuniformWeno>;

}  // namespace rankine
