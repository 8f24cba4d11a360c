#pragma once

// Internal: from a reconstruction's struct to its kernels.

#include <algorithm>

#include "rankine/space/kernels/line_kernels.hpp"
#include "rankine/space/scheme_entry.hpp"

namespace rankine::kernels {

template <class Scheme>
class StencilRuleOf final : public rankine::detail::StencilRule {
 public:
  explicit StencilRuleOf(Scheme scheme) : scheme_(std::move(scheme)) {}

  [[gnu::flatten]] Pack indicator(const StencilSample<Pack>& stencil) const override {
    return scheme_.indicator(stencil);
  }

  /// Huang et al. (6), with the scheme's weight in place of a power of the indicator.
  [[gnu::flatten]] void weigh(std::span<const Pack> rough, const Pack* linear,
                              Pack* gamma) const override {
    const auto weight = scheme_.weighting(StencilIndicators<Pack>(rough, linear));
    std::ranges::transform(rough, gamma, weight);
    rankine::detail::adaptive_order_weights<Weighting::classic>(0, Small{rough.size(), linear},
                                                                rough.data(), gamma, 0, gamma);
  }

 private:
  struct Small {
    std::size_t end;
    const Pack* weights;

    Pack linear(int s) const { return weights[s]; }
    void for_each(const auto& visit) const {
      for (int s = 1; std::cmp_less(s, end); ++s) visit(s);
    }
    Pack sum(const auto& term) const {
      Pack total(0.0);
      for_each([&](int s) { total += select(weights[s] > 0.0, term(s), Pack(0.0)); });
      return total;
    }
  };

  Scheme scheme_;
};

/// With the case's values of those members that it has.
template <class Scheme>
Scheme configured(Scheme scheme, const rankine::detail::LineOptions& options) {
  if constexpr (requires { scheme.epsilon; })
    scheme.epsilon = max(options.epsilon.value_or(scheme.epsilon), options.least_epsilon);
  if constexpr (requires { scheme.power; })
    if (options.power) scheme.power = *options.power;
  if constexpr (requires { scheme.linear; })
    std::ranges::copy(options.linear_weights, scheme.linear.begin());
  return scheme;
}

/// The arguments are those of add_reconstruction().
template <class Make>
rankine::detail::SchemeEntry make_scheme(std::string name, std::string help,
                                         std::vector<Parameter> parameters, Make make) {
  using rankine::detail::LineOptions;
  using Scheme = std::invoke_result_t<Make, const Parameters&>;
  rankine::detail::SchemeEntry entry{std::move(name), std::move(help), std::move(parameters)};
  if constexpr (requires(Scheme scheme, StencilSample<Pack> sample) { scheme.indicator(sample); }) {
    entry.rule = [make](const Parameters& values) {
      return std::make_shared<StencilRuleOf<Scheme>>(make(values));
    };
  } else {
    entry.takes_power = requires(Scheme scheme) { scheme.power; };
    entry.takes_linear_weights = requires(Scheme scheme) { scheme.linear; };
    entry.volumes = [make](const LineOptions& options, int dimension, int gauss) {
      using Line = UniformLine<Scheme>;
      return std::make_unique<AxisByAxis<Line>>(
          Line{configured(make(options.parameters), options), options.local_scales, gauss == 2},
          dimension, 2, gauss);
    };
    entry.differences = [make](const LineOptions& options) {
      return std::make_unique<Upwind<Scheme>>(configured(make(options.parameters), options),
                                              options.local_scales);
    };
  }
  return entry;
}

}  // namespace rankine::kernels
