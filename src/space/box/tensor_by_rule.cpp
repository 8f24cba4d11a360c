// The stencils of Huang et al. on a uniform box, with an added indicator and weights.

#include "math/transpose.hpp"
#include "space/box/tensor_options.hpp"

namespace rankine {
namespace {

template <int D>
class TensorByRule final : public BoxReconstruction {
  using Each = PerStencil<D, Pack>;
  static constexpr int large_size = integer_power(5, D), small_size = integer_power(3, D);

 public:
  TensorByRule(const SchemeOptions& scheme, const BoxMesh& box, const EpsilonOf& epsilon)
      : rule_(scheme.reconstruction->rule(scheme.parameters)),
        two_points_(gauss_points(scheme, box) == 2),
        local_(scheme.local_scales()),
        epsilon_(epsilon(std::pow(box.volume(0), 2.0 / D))) {
    const PerStencil<D, double> linear = tensor_parameters<D>(scheme).linear;
    for (int s = 0; s < Each::count; ++s) linear_[place(s)] = Pack(linear[s]);
  }

  [[gnu::flatten]] void apply(int /*axis*/, const Index3& /*first*/, const Pack* changes,
                              const Pack* sigma_scale, Pack& roughness, int fields,
                              Pack* values) const override {
    for (int v = 0; v < fields; ++v, changes += large_size) {
      Each rough = indicators(changes), weights, gamma;
      Pack scale = local_ ? local_scale(roughness, rough[0], sigma_scale[v]) : sigma_scale[v];
      for (Pack& sigma : rough) sigma = madd(sigma, scale, Pack(epsilon_));
      rule_->weigh(rough, linear_.data(), weights.data());
      for (int s = 0; s < Each::count; ++s) gamma[s] = weights[place(s)];
      values =
          two_points_
              ? std::ranges::copy(detail::blended_values<D, 2>(changes, gamma, 0.5), values).out
              : std::ranges::copy(detail::blended_values<D, 3>(changes, gamma, 0.5), values).out;
    }
  }

 private:
  /// A rule has the large stencil first.
  static int place(int s) { return (s + 1) % Each::count; }

  Each indicators(const Pack* changes) const {
    Each derivatives = classic_indicators<D>(changes), sigma;
    sigma[0] =
        rule_->indicator({{changes, large_size}, Pack(large_size - 1.0), derivatives[Each::large]});
    for (int s = 0; s < Each::large; ++s) {
      std::array<Pack, small_size> own;
      for (int j = 0; j < small_size; ++j) own[j] = changes[Each::member(s, j)];
      sigma[place(s)] = rule_->indicator({own, Pack(small_size - 1.0), derivatives[s]});
    }
    return sigma;
  }

  std::shared_ptr<const detail::StencilRule> rule_;
  Each linear_;
  bool two_points_, local_;
  double epsilon_;
};

}  // namespace

std::unique_ptr<BoxReconstruction> tensor_by_rule(const SchemeOptions& scheme, const BoxMesh& box,
                                                  const EpsilonOf& epsilon) {
  std::unique_ptr<BoxReconstruction> made;
  with_size<3>(box.dimension,
               [&](auto d) { made = std::make_unique<TensorByRule<d>>(scheme, box, epsilon); });
  return made;
}

}  // namespace rankine
