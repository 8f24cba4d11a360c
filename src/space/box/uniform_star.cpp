#include "space/box/block_bounds.hpp"
#include "space/box/tensor_options.hpp"
#include "weno/star.hpp"

namespace rankine {
namespace {

template <int D, bool Bounded>
class UniformStar final : public BoxReconstruction {
 public:
  UniformStar(const SchemeOptions& scheme, double epsilon)
      : parameters_(tensor_parameters<D>(scheme)), epsilon_(epsilon) {}

  /// Each loop over the fields ends in a division, which the next field's work overlaps.
  [[gnu::flatten]] void apply(int /*axis*/, const Index3& /*first*/, const Pack* changes,
                              const Pack* per_noise, Pack& roughness, int fields,
                              Pack* values) const override {
    constexpr std::ptrdiff_t size = Star<D>::size;
    std::array<PerStencil<D, Pack>, max_flow_components> weights;
    const auto measure = [&](std::ptrdiff_t v) RANKINE_INLINED {
      const Pack* own = changes + v * size;
      auto sigma = Star<D>::indicators(own);
      Range near = Range::zero();
      unrolled<size>([&](auto j) RANKINE_INLINED {
        if constexpr (Star<D>::is_near(j)) near.add(own[j]);
      });
      RANKINE_UNROLL
      for (int s = 0; s < sigma.count; ++s) weights[v][s] = sigma[s];
      return std::pair(near, sigma);
    };
    if constexpr (Bounded) {
      BlockBounds<D> bounds(fields, roughness, per_noise, *noise_, measure,
                            1 / tuning::star_evenness);
      blend(changes, per_noise, roughness, fields, weights.data(), values);
      bounds.keep(fields, 1 << D, values);
    } else {
      for (int v = 0; v < fields; ++v) {
        measure(v);
        blend(changes + v * size, per_noise + v, roughness, 1, &weights[v], values + (v << D));
      }
    }
  }

  bool takes_limiter(const double& noise) override {
    noise_ = &noise;
    return Bounded;
  }

 private:
  /// `weights` come as the indicators.
  RANKINE_INLINE void blend(const Pack* changes, const Pack* per_noise, const Pack& roughness,
                            int fields, PerStencil<D, Pack>* weights, Pack* values) const {
    constexpr std::ptrdiff_t size = Star<D>::size;
    PackComponents scales;
    for (int v = 0; v < fields; ++v)
      scales[v] = local_scale(roughness, weights[v][weights[v].large], per_noise[v]);
    with_known_powers(parameters_, [&](const TensorParameters<D>& parameters) {
      std::array<detail::WeightTerms<D, Pack>, max_flow_components> terms;
      for (int v = 0; v < fields; ++v)
        terms[v].set(weights[v], Pack(epsilon_), parameters.power, scales[v]);
      for (int v = 0; v < fields; ++v) {
        auto gamma = terms[v].template weights<Weighting::swenoz>(parameters);
        RANKINE_UNROLL
        for (int s = 0; s < gamma.count; ++s) weights[v][s] = gamma[s];
      }
    });
    for (std::ptrdiff_t v = 0; v < fields; ++v) {
      auto result = Star<D>::values(changes + v * size, weights[v]);
      RANKINE_UNROLL
      for (int q = 0; q < 1 << D; ++q) values[(v << D) + q] = result[q];
    }
  }

  TensorParameters<D> parameters_;
  double epsilon_;
  const double* noise_ = nullptr;
};

template <int D>
std::vector<Index3> steps_of_star() {
  std::vector<Index3> steps(Star<D>::size);
  for (int j = 0; j < Star<D>::size; ++j) steps[j] = Star<D>::step(j);
  return steps;
}

template <bool Bounded>
std::unique_ptr<BoxReconstruction> make_star(const SchemeOptions& scheme, const BoxMesh& box,
                                             const EpsilonOf& epsilon) {
  if (box.dimension == 2)
    return std::make_unique<UniformStar<2, Bounded>>(scheme, epsilon(box.volume(0)));
  return std::make_unique<UniformStar<3, Bounded>>(scheme,
                                                   epsilon(std::pow(box.volume(0), 2.0 / 3)));
}

}  // namespace

std::unique_ptr<BoxReconstruction> uniform_star(const SchemeOptions& scheme, const BoxMesh& box,
                                                const EpsilonOf& epsilon) {
  return make_star<true>(scheme, box, epsilon);
}

std::unique_ptr<BoxReconstruction> unbounded_star(const SchemeOptions& scheme, const BoxMesh& box,
                                                  const EpsilonOf& epsilon) {
  return make_star<false>(scheme, box, epsilon);
}

std::vector<Index3> stencil_steps(const SchemeOptions& scheme, const BoxMesh& box) {
  if (takes_star(scheme, box)) return box.dimension == 2 ? steps_of_star<2>() : steps_of_star<3>();
  std::vector<Index3> steps;
  const int radius = stencil_radius(scheme);
  IndexBox::of({}).grown(box.dimension, radius, radius).for_each([&](const Index3& step) {
    steps.push_back(step);
  });
  return steps;
}

}  // namespace rankine
