#pragma once

// Internal: a reconstruction that is written on the number type, as the solver takes it.

#include <optional>

#include "rankine/space/box_kernels.hpp"
#include "rankine/space/registry.hpp"
#include "rankine/weno/stencil_scheme.hpp"

namespace rankine::detail {

/// What a case asks of a line scheme.
struct LineOptions {
  Parameters parameters;
  std::optional<double> epsilon;
  double least_epsilon;
  std::optional<int> power;
  std::vector<double> linear_weights;
  bool local_scales;
};

/// An indicator and weights for one large stencil and several small ones.
class StencilRule {
 public:
  virtual ~StencilRule() = default;

  virtual Pack indicator(const StencilSample<Pack>& stencil) const = 0;
  /// Sets `gamma`, the factor of each stencil's polynomial. The other two are as
  /// StencilIndicators takes them.
  virtual void weigh(std::span<const Pack> rough, const Pack* linear, Pack* gamma) const = 0;
};

/// A line scheme has the two kinds of kernel, and any other a rule.
struct SchemeEntry {
  std::string name, help;
  std::vector<Parameter> parameters;
  bool takes_power = false, takes_linear_weights = false;
  std::function<std::unique_ptr<BoxReconstruction>(const LineOptions&, int dimension, int gauss)>
      volumes{};
  std::function<std::unique_ptr<UpwindReconstruction>(const LineOptions&)> differences{};
  std::function<std::shared_ptr<const StencilRule>(const Parameters&)> rule{};
};

/// It takes the place of any with its name.
void add_scheme(const SchemeEntry& entry);

}  // namespace rankine::detail
