// The evidence that the stencil kernel gathers for treatment/plan.hpp.

#include "math/transpose.hpp"
#include "space/stencil/kernel.hpp"
#include "space/treatment/roughness.hpp"

namespace rankine {

Mask StencilKernel::is_level(const StencilTable& table) const {
  Mask level(true);
  for (int v = 0; v < layout_.size; ++v) level = level & is_within_tolerance(table, v, squares_[v]);
  return level;
}

/// Each field counts with its entry of `scales`.
StencilKernel::Sums StencilKernel::sums_of(const StencilTable& table,
                                           const PackComponents& scales) const {
  const int stride = coefficient_count(table);
  Sums sums;
  with_size<max_flow_components>(layout_.flow_size, [&](auto size) {
    for (int a = 0; a < rows; ++a) {
      Pack term(0.0);
      unrolled<size>([&](auto v) RANKINE_INLINED {
        term = madd(scales[v], square(coefficients[v * stride + a]), term);
      });
      term *= table.diagonal[a];
      Mask high = is_high(table, a);
      sums.high += select(high, term, Pack(0.0));
      sums.low += select(high, Pack(0.0), term);
    }
  });
  sums.high *= tuning::high_term_share;
  return sums;
}

/// A shock at rest has supersonic gas on one side, and a contact or slip line at rest has a jump in
/// the entropy or the total enthalpy. A stencil with neither holds no jump, however coarse it is.
/// Nonlinear weights would only lean downwind there, and Newton's method would stall. Viscosity
/// turns a slip line into a layer, whose friction raises the entropy, so then only the enthalpy
/// counts.
Mask StencilKernel::is_calm_and_subsonic(int members) const {
  if (!gas_) return Mask(false);
  const double gamma = gas_->gamma;
  const int energy = layout_.pressure();
  Mask calm(true);
  Pack own_entropy, own_enthalpy;
  for (int j = -1; j < members && any(calm); ++j) {
    const auto u = [&](int v) {
      return j < 0 ? basis.mean[v] : basis.mean[v] + changes_[v * members + j];
    };
    Pack kinetic(0.0);
    for (int k = 1; k < energy; ++k) kinetic += 0.5 * square(u(k)) / u(0);
    const Pack plain = gas_->pressure_of(u(energy) - kinetic), pressure = plain + gas_->stiffness;
    const Pack entropy = log(pressure) / gamma - log(u(0)), enthalpy = (u(energy) + plain) / u(0);
    if (j < 0) {
      own_entropy = entropy;
      own_enthalpy = enthalpy;
    }
    calm = calm & (2.0 * kinetic < square(tuning::subsonic_mach) * gamma * pressure) &
           (Mask(finds_slopes_) | (abs(entropy - own_entropy) < tuning::even_share)) &
           (abs(enthalpy - own_enthalpy) < tuning::even_share * own_enthalpy);
  }
  return calm;
}

/// Unless all cells keep their means, the large polynomials are fitted, in the conserved
/// components.
void StencilKernel::make_plan(const StencilTable& table, const double* state, Evidence evidence) {
  for (int v = 0; v < fields_; ++v)
    per_square_size_[v] = 1.0 / square(tolerance_.sizes(v, basis.mean[0], basis.mean[v]));
  if (!all(evidence.first_order | evidence.level)) {
    const auto [high, low] = sums_of(table, per_square_size_);
    roughness_ = roughness(high, low, Pack(square(settings_.noise)));
    // A large stencil that has lost a degree, as at a boundary, is better for the small ones' help.
    evidence.roughness = select(widened(table.orders[0]) >= static_cast<double>(scheme_.order),
                                roughness_, Pack(1.0));
    if (scheme_.tuning.trusts_subsonic_flow && any(table.sharp_edge == 0.0))
      evidence.holds_no_jump = is_calm_and_subsonic(table.sizes[0]) & (table.sharp_edge == 0.0);
  }
  plan.treatments = planner_(evidence);

  plan.hll_share = Pack(0.0);
  const Mask rough = plan.treatments.is(Treatment::weighted) | evidence.first_order;
  flow_is_linear_ = plan.treatments.is(Treatment::linear);
  if (fields_ > layout_.flow_size && !all(plan.treatments.keep_mean())) plan_tracers(table);
  if (!settings_.flux.senses_shocks() || !any(rough)) return;
  for (std::size_t j = 0; j < table.neighbours.size(); ++j)
    gather(state, layout_.size, table.neighbours[j].data(), &neighbours[j * layout_.size]);
  law_.face_flux->shock(settings_.flux, {doubles(neighbours.data()), lanes},
                        neighbour_offsets(table), std::array{0}, doubles(&plan.hll_share));
  plan.hll_share =
      select(rough, (settings_.flux.smears_shocks ? Pack(1.0) : table.most_hll) * plan.hll_share,
             Pack(0.0));
}

/// One characteristic frame for the whole cell, along the relative gradients of its scalars.
void StencilKernel::choose_direction(const StencilTable& table) {
  const int dimension = monomials_.dimension, stride = coefficient_count(table);
  std::array<Pack, 3>& normal = plan.direction.normal;
  normal.fill(Pack(0.0));
  for (int i = 0; i < dimension; ++i) {
    Pack slope(i == 0 ? tuning::constant_share : 0.0);  // Rounding alone should not turn the frame.
    for (int v = 0; v < layout_.flow_size; ++v)
      if (!layout_.in_vector(v) && !layout_.is_composition(v))
        slope += coefficients[v * stride + i] * sqrt(per_square_size_[v]);
    for (int k = 0; k < dimension; ++k)
      normal[k] = madd(slope, table.geometry[i * dimension + k], normal[k]);
  }
  Pack length = sqrt(square(normal[0]) + square(normal[1]) + square(normal[2]));
  for (int k = 0; k < dimension; ++k)
    normal[k] = select(length > 0.0, normal[k] / length, Pack(k == 0 ? 1.0 : 0.0));
  if (layout_.vector_size == 3) choose_tangent(table);
}

/// The two shear waves lie along the principal axes of the velocity's changes, so that they turn
/// with the flow, and not with the coordinates.
void StencilKernel::choose_tangent(const StencilTable& table) {
  using Vector = std::array<Pack, 3>;
  const int stride = coefficient_count(table);
  const Vector& normal = plan.direction.normal;
  const Pack along_x = select(square(normal[0]) < 0.4, Pack(1.0), Pack(0.0));
  Vector first = cross_product(normal, {along_x, 1.0 - along_x, Pack(0.0)});
  const Pack length = sqrt(square(first[0]) + square(first[1]) + square(first[2]));
  for (Pack& entry : first) entry = entry / length;
  const Vector second = cross_product(normal, first);

  // Of their covariance: the difference of its diagonal, and twice its corner.
  Pack difference(tuning::constant_share), corner(0.0);  // Rounding alone should not turn them.
  for (int i = 0; i < 3; ++i) {
    const Pack growth = layout_.has_density() ? coefficients[i] / basis.mean[0] : Pack(0.0);
    Pack a(0.0), b(0.0);
    for (int k = 0; k < 3; ++k) {
      const Pack slope = coefficients[(1 + k) * stride + i] - growth * basis.mean[1 + k];
      a += slope * first[k];
      b += slope * second[k];
    }
    difference += (square(a) - square(b)) * per_square_size_[1];
    corner += 2.0 * a * b * per_square_size_[1];
  }
  // Either axis will do, so it takes the one within an eighth of a turn.
  const Pack sum = abs(difference) + sqrt(square(difference) + square(corner));
  const Pack turn = select(sum > 0.0, select(difference < 0.0, -corner, corner) / sum, Pack(0.0));
  Vector& tangent = plan.direction.tangent.emplace();
  for (int k = 0; k < 3; ++k) tangent[k] = (first[k] + turn * second[k]) / sqrt(1.0 + square(turn));
}

}  // namespace rankine
