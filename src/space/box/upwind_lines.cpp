// The reconstructions along grid lines, as finite differences.

#include "math/twin.hpp"
#include "space/box/line_options.hpp"

namespace rankine {
namespace {

template <class Scheme>
class Upwind final : public UpwindReconstruction {
 public:
  Upwind(const Scheme& scheme, bool local)
      : UpwindReconstruction(2), scheme_(scheme), local_(local) {}

  [[gnu::flatten]] void upper_values(const Pack* steps, const Pack* /*roughness*/, int count,
                                     Pack* values) const override {
    if (scheme_.power == 2) {
      Scheme usual = scheme_;
      usual.power = 2;  // now known to the compiler
      sweep(usual, steps, count, values);
    } else {
      sweep(scheme_, steps, count, values);
    }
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

std::unique_ptr<UpwindReconstruction> upwind_line(const SchemeOptions& scheme, const BoxMesh& box,
                                                  const EpsilonOf& epsilon) {
  if (about(scheme.reconstruction).family != Family::any_order_line)
    return with_line_scheme<UpwindReconstruction>(scheme, [&](auto line) {
      return std::make_unique<Upwind<decltype(line)>>(line, scheme.local_scales());
    });
  double volume = 1;  // of a cell before any stretching, which is the same on all ranks
  for (int k = 0; k < box.dimension; ++k) volume *= box.geometry.spacing[k];
  std::vector<double> edges;
  for (int j = 0; j <= scheme.order; ++j) edges.emplace_back(j - 0.5 * scheme.order);
  return with_any_order<double>(
      scheme, epsilon,
      [&](const auto& make, const auto& epsilon_of) -> std::unique_ptr<UpwindReconstruction> {
        return std::make_unique<AnyOrderUpwind<decltype(make({}, {}))>>(
            make(edges, 0.5), stencil_radius(scheme),
            epsilon_of(std::pow(volume, 2.0 / box.dimension)),
            scheme.local_scales() ? std::optional(LocalLine<double>(scheme, edges)) : std::nullopt);
      });
}

}  // namespace rankine
