// The stencil kernel's smoothness indicators and nonlinear weights.

#include "rankine/weno/adaptive_order.hpp"
#include "space/stencil/kernel.hpp"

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
  if (!measures_changes_) measure_coefficients(table);
  // SWENOZ-AO takes the small polynomials out of the large one. So that is as rough as the roughest
  // of them, which in 3D and at boundaries may reach beyond its own stencil.
  for (int v = 0, stencils = static_cast<int>(table.sizes.size());
       v < layout_.size && scheme_.reconstruction == Reconstruction::swenoz_ao; ++v)
    for (int s = 1; s < stencils; ++s)
      sigma[v * stencils] = max(sigma[v * stencils], sigma[v * stencils + s]);
  if (scheme_.local_scales()) measure_locally(table);
  if (scheme_.reconstruction == Reconstruction::ml_weno)
    multilevel_weights(table);
  else
    swenoz_weights(table);
}

/// Huang et al. (3), or sigma_JS from base polynomials, Arbogast et al. (3.7).
void StencilKernel::measure_changes(const StencilTable& table, int stencil, const Pack*& form) {
  const int count = table.sizes[stencil];
  for (int v = 0; v < layout_.size; ++v) {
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

/// Arbogast et al.: sigma_P (4.2), or sigma_JS (3.10).
void StencilKernel::measure_coefficients(const StencilTable& table) {
  const bool diagonal = scheme_.indicator == Indicator::sigma_p;
  const Pack *c = coefficients.data(),
             *eta = diagonal ? table.diagonal.data() : table.indicator.data();
  const int stencils = static_cast<int>(table.sizes.size());
  Pack* out = sigma.data();
  for (int v = 0; v < layout_.size; ++v)
    for (int s = 0; s < stencils; ++s) {
      const int count = s == 0 ? rows : small_rows;
      Pack sum(0.0);
      if (diagonal)
        for (int a = 0; a < count; ++a) sum = madd(eta[a] * c[a], c[a], sum);
      *out++ = diagonal ? sum : quadratic_form(eta, c, count);
      c += count;
    }
}

void StencilKernel::measure_locally(const StencilTable& table) {
  const std::size_t stride = coefficient_count(table);
  for (int v = 0; v < layout_.size; ++v) {
    const Pack* c = &coefficients[v * stride];
    Pack noise = 1.0 / basis.sigma_scale[v], high(0.0), whole = noise;
    for (int a = 0; a < rows; ++a) {
      Pack term = table.diagonal[a] * c[a] * c[a];
      whole += term;
      high += select(is_high(table, a), term, Pack(0.0));
    }
    local[v] = {high, whole, 1.0 / (sigma[v * table.sizes.size()] + noise)};
  }
}

/// Arbogast et al. (7.2): a weight is (sigma + epsilon)^-order. With local scales, sigma + epsilon
/// is a share of the large stencil's, times the field's roughness. Only the difference of the
/// orders is left of that common factor.
void StencilKernel::multilevel_weights(const StencilTable& table) {
  const int stencils = static_cast<int>(table.sizes.size()), size = layout_.size;
  const bool is_local = scheme_.local_scales();
  constexpr double local_epsilon = 1e-3, sharpness = 0.03;
  Pack epsilon = is_local ? Pack(scheme_.epsilon.value_or(local_epsilon))
                          : unit_epsilon * table.squared_width,
       one(1.0);
  PackComponents total = zero_, scale = basis.sigma_scale, rough;
  for (int v = 0; v < size; ++v) {
    rough[v] = is_local ? sharpness * local[v].high / local[v].whole : one;
    if (is_local) scale[v] = local[v].sigma_scale;
  }
  for (int s = 0; s < stencils; ++s) {
    Pack order = widened(table.orders[s]), fewer = widened(table.orders[0]) - order;
    for (int v = 0; v < size; ++v) {
      Pack b = 1.0 / madd(sigma[v * stencils + s], scale[v], epsilon);
      Pack weight = select(order > 0.0, b, Pack(0.0)) * select(order > 1.0, b, one) *
                    select(order > 2.0, b, one);
      if (s == 0) weight *= select(order > 3.0, b, one) * select(order > 4.0, b, one);
      if (s > 0 && is_local)
        weight *= select(fewer > 0.0, rough[v], one) * select(fewer > 1.0, rough[v], one);
      smoothness[v * stencils + s] = b;
      weights[v * stencils + s] = weight;
      total[v] += weight;
    }
  }
  for (int v = 0; v < size; ++v) {
    Pack share = 1.0 / total[v];
    for (int s = 0; s < stencils; ++s) weights[v * stencils + s] *= share;
  }
}

void StencilKernel::swenoz_weights(const StencilTable& table) {
  const std::ptrdiff_t stencils = std::ssize(table.sizes);
  const int exponent = scheme_.power.value_or(2);
  const SmallStencils small(table);
  const bool is_local = scheme_.local_scales();
  constexpr double local_epsilon = 1e-8, sharpness = 3e-3;
  Pack epsilon =
      is_local ? Pack(scheme_.epsilon.value_or(local_epsilon)) : unit_epsilon * table.squared_width;
  for (int v = 0; v < layout_.size; ++v) {
    Pack* rough = &sigma[v * stencils];
    Pack scale = is_local ? sharpness * local[v].high / local[v].whole * local[v].sigma_scale
                          : basis.sigma_scale[v];
    for (int s = 0; s < stencils; ++s) {
      rough[s] = madd(rough[s], scale, epsilon);
      smooth_[s] = power(1.0 / rough[s], exponent);
    }
    detail::adaptive_order_weights<Weighting::swenoz>(0, small, rough, smooth_.data(), exponent + 1,
                                                      &weights[v * stencils]);
  }
}

}  // namespace rankine
