// The stencil kernel's smoothness indicators and nonlinear weights.

#include "math/transpose.hpp"
#include "rankine/weno/adaptive_order.hpp"
#include "space/stencil/kernel.hpp"
#include "space/treatment/roughness.hpp"

namespace rankine {
namespace {

/// x' M x from the lower triangle of M, its terms off the diagonal doubled.
Pack quadratic_form(const Pack* triangle, const Pack* x, int count) {
  Pack sum(0.0);
  for (int i = 0; i < count; ++i) {
    Pack row(0.0);
    for (int j = 0; j <= i; ++j) row = madd(*triangle++, x[j], row);
    sum = madd(row, x[i], sum);
  }
  return sum;
}

/// The small stencils of a pack of cells, whose number differs from lane to lane. They share half
/// of the linear weight.
class SmallStencils {
 public:
  explicit SmallStencils(const StencilTable& table) : table_(table) {
    each_ = 0.5 / max(sum([](int /*s*/) { return Pack(1.0); }), Pack(1.0));
  }

  Pack linear(int s) const { return if_present(s, each_); }
  template <class Visit>
  void for_each(const Visit& visit) const {
    for (int s = 1; s < std::ssize(table_.sizes); ++s) visit(s);
  }
  template <class Term>
  Pack sum(const Term& term) const {
    Pack total(0.0);
    for_each([&](int s) { total += if_present(s, term(s)); });
    return total;
  }

 private:
  Pack if_present(int s, const Pack& value) const {
    return select(table_.has(s), value, Pack(0.0));
  }

  const StencilTable& table_;
  Pack each_;
};

}  // namespace

void StencilKernel::weigh(const StencilTable& table) {
  find_sigma_p(table);
  if (!measures_changes_) measure_coefficients(table);
  if (rule_) measure_by_rule(table);
  const int stencils = static_cast<int>(table.sizes.size());
  const bool multilevel = scheme_.reconstruction->family == Family::multilevel;
  for (int v = 0, large = 0; v < fields_; ++v, large += stencils) {
    // SWENOZ-AO takes the small polynomials out of the large one. So that is as rough as the
    // roughest of them, which in 3D and at boundaries may reach beyond its own stencil.
    for (int s = 1; s < stencils && !multilevel; ++s)
      sigma[large] = max(sigma[large], sigma[large + s]);
    per_large_sigma[v] = basis.sigma_scale[v] / madd(sigma[large], basis.sigma_scale[v], Pack(1.0));
  }
  field_sums = sums_of(table, basis.sigma_scale);
  field_roughness = roughness(field_sums.high, field_sums.low, Pack(1.0));
  if (multilevel)
    multilevel_weights(table);
  else
    adaptive_order_weights(table);
  // The Jacobian reads the weights of linear cells too.
  for (int v = 0; v < fields_; ++v) {
    const Mask linear = v < layout_.flow_size ? flow_is_linear_ : tracers_[v].is_linear;
    for (int s = 0; s < stencils && any(linear); ++s)
      plan.weights[v * stencils + s] =
          select(linear, Pack(s == 0 ? 1.0 : 0.0), plan.weights[v * stencils + s]);
  }
}

/// Huang et al. (3), or sigma_JS from base polynomials, Arbogast et al. (3.7).
void StencilKernel::measure_changes(const StencilTable& table, int stencil, const Pack*& form) {
  const int count = table.sizes[stencil];
  for (int v = 0; v < fields_; ++v) {
    const Pack* changes = &changes_[static_cast<std::size_t>(v) * count];
    Pack sum(0.0);
    if (form == nullptr)
      for (int j = 0; j < count; ++j) sum = madd(changes[j], changes[j], sum);
    sigma[v * table.sizes.size() + stencil] = form == nullptr
                                                  ? sum * widened(table.shares[stencil])
                                                  : quadratic_form(form, changes, count);
  }
  if (form != nullptr) form += count * (count + 1) / 2;
}

void StencilKernel::measure_by_rule(const StencilTable& table) {
  const Pack* changes = all_changes_.data();
  for (std::size_t s = 0, stencils = table.sizes.size(); s < stencils; ++s) {
    const Mask present = table.has(static_cast<int>(s));
    const Pack count = select(present, round(1.0 / widened(table.shares[s])), Pack(1.0));
    const std::size_t size = table.sizes[s];
    for (int v = 0; v < fields_; ++v, changes += size)
      sigma[v * stencils + s] =
          select(present, rule_->indicator({{changes, size}, count, sigma_p_[v * stencils + s]}),
                 Pack(0.0));
  }
}

/// Arbogast et al. (4.2).
void StencilKernel::find_sigma_p(const StencilTable& table) {
  const int stencils = static_cast<int>(table.sizes.size()), stride = coefficient_count(table);
  in_groups(fields_, [&](auto first, auto size, auto /*all*/) {
    const Pack* c = coefficients.data() + first * stride;
    for (int s = 0; s < stencils; ++s) {
      std::array<Pack, size> sums;
      unrolled<size>([&](auto v) RANKINE_INLINED { sums[v] = Pack(0.0); });
      for (const Pack& eta : table.diagonal.first(s == 0 ? rows : small_rows)) {
        unrolled<size>([&](auto v) RANKINE_INLINED {
          sums[v] = madd(eta * c[v * stride], c[v * stride], sums[v]);
        });
        ++c;
      }
      unrolled<size>([&](auto v)
                         RANKINE_INLINED { sigma_p_[(first + v) * stencils + s] = sums[v]; });
    }
  });
}

/// That, or their sigma_JS (3.10).
void StencilKernel::measure_coefficients(const StencilTable& table) {
  const bool diagonal = scheme_.indicator == Indicator::sigma_p;
  const Pack* c = coefficients.data();
  const int stencils = static_cast<int>(table.sizes.size());
  Pack* out = sigma.data();
  for (int v = 0; v < fields_; ++v)
    for (int s = 0; s < stencils; ++s) {
      const int count = s == 0 ? rows : small_rows;
      *out++ =
          diagonal ? sigma_p_[v * stencils + s] : quadratic_form(table.indicator.data(), c, count);
      c += count;
    }
}

/// Arbogast et al. (7.2): a weight is (sigma + epsilon)^-order. With local scales, sigma + epsilon
/// is a share of the large stencil's, times the roughness. Only the difference of the
/// orders is left of that common factor.
void StencilKernel::multilevel_weights(const StencilTable& table) {
  const int stencils = static_cast<int>(table.sizes.size()), size = fields_;
  const bool is_local = scheme_.local_scales();
  Pack epsilon = table.epsilon, one(1.0);
  Pack* weights = plan.weights.data();
  PackComponents total, rough;
  for (int v = 0; v < size; ++v) {
    total[v] = Pack(0.0);
    rough[v] = tuning::multilevel_sharpness * roughness_of(v);
  }
  const PackComponents& scale = is_local ? per_large_sigma : basis.sigma_scale;
  for (int s = 0; s < stencils; ++s) {
    Pack order = widened(table.orders[s]), fewer = widened(table.orders[0]) - order;
    for (int v = 0; v < size; ++v) {
      Pack b = 1.0 / madd(sigma[v * stencils + s], scale[v], epsilon);
      Pack weight = select(order > 0.0, b, Pack(0.0)) * select(order > 1.0, b, one) *
                    select(order > 2.0, b, one);
      if (s == 0) weight *= select(order > 3.0, b, one) * select(order > 4.0, b, one);
      if (s > 0 && is_local)
        weight *= select(fewer > 0.0, rough[v], one) * select(fewer > 1.0, rough[v], one);
      inverse_sigma[v * stencils + s] = b;
      weights[v * stencils + s] = weight;
      total[v] += weight;
    }
  }
  for (int v = 0; v < size; ++v) {
    Pack share = 1.0 / total[v];
    for (int s = 0; s < stencils; ++s) weights[v * stencils + s] *= share;
  }
}

void StencilKernel::adaptive_order_weights(const StencilTable& table) {
  const std::ptrdiff_t stencils = std::ssize(table.sizes);
  const int exponent = scheme_.power.value_or(2);
  const SmallStencils small(table);
  if (rule_) small.for_each([&](int s) { linear_weights_[s] = small.linear(s); });
  for (int v = 0; v < fields_; ++v) {
    Pack *rough = &sigma[v * stencils], *inverse = &inverse_sigma[v * stencils];
    Pack scale = scheme_.local_scales()
                     ? local_scale(roughness_of(v), rough[0], basis.sigma_scale[v])
                     : basis.sigma_scale[v];
    for (int s = 0; s < stencils; ++s) {
      rough[s] = madd(rough[s], scale, table.epsilon);
      inverse[s] = power(1.0 / rough[s], exponent);
    }
    if (rule_)
      rule_->weigh({rough, table.sizes.size()}, linear_weights_.data(),
                   &plan.weights[v * stencils]);
    else
      detail::adaptive_order_weights<Weighting::swenoz>(0, small, rough, inverse, exponent + 1,
                                                        &plan.weights[v * stencils]);
  }
}

}  // namespace rankine
