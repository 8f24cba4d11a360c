#include "space/terms/viscosity.hpp"
#include "math/transpose.hpp"

namespace rankine {

namespace {

template <int D>
RANKINE_INLINE Pack divergence(const DiffusionPoints& points, std::ptrdiff_t i) {
  Pack sum = load(points.slopes.at(1, 0) + i);
  for (int k = 1; k < D; ++k) sum += load(points.slopes.at(1 + k, k) + i);
  if (points.inverse_radius == nullptr) return sum;
  return madd(load(points.values.at(2) + i), load(points.inverse_radius + i), sum);
}

template <int D>
[[gnu::flatten]] void viscous_flux(DiffusionPoints points, double conductivity, PackTarget fluxes) {
  for (std::ptrdiff_t i = 0; i < points.packs * lanes; i += lanes) {
    // Interpolation beside a jump may have made the viscosity negative.
    Pack minus_viscosity = -max(load(points.values.at(0) + i), Pack(0.0));
    Pack expansion = (2.0 / 3) * divergence<D>(points, i);
    Pack energy = conductivity * points.normal_slope(D + 1, i);
    RANKINE_UNROLL
    for (int j = 0; j < D; ++j) {
      Pack strain = points.along_normal(i, [&](int k) {
        Pack twice = load(points.slopes.at(1 + j, k) + i) + load(points.slopes.at(1 + k, j) + i);
        return k == j ? twice - expansion : twice;
      });
      energy = madd(load(points.values.at(1 + j) + i), strain, energy);
      store(fluxes.at(1 + j) + i, minus_viscosity * strain);
    }
    store(fluxes.at(0) + i, Pack(0.0));
    store(fluxes.at(D + 1) + i, minus_viscosity * energy);
  }
}

std::shared_ptr<const Diffusion> read(KeyReader& equation, const Problem& problem) {
  if (!problem.viscous && equation.has("viscosity"))
    equation.refuse("viscosity", "needs equation.name = \"navier-stokes\"");
  if (!problem.viscous) return nullptr;
  if (!equation.has("viscosity"))
    equation.refuse("viscosity", "is missing. Give a number, or a formula in temperature");
  return std::make_shared<Viscosity>(equation.function_of("viscosity", "temperature"),
                                     equation.number("prandtl"), problem.gas.value_or(Gas{}),
                                     problem.physics().layout.vector_size);
}

}  // namespace

TermType<Diffusion> Viscosity::type() {
  return {
      .keys = {{.name = "viscosity",
                .kind = Kind::formula,
                .help = "navier-stokes: the dynamic viscosity, which may depend on temperature"}},
      .read = read};
}

Viscosity::Viscosity(Formula viscosity, double prandtl, const Gas& gas, int dimension)
    : Diffusion(dimension + 2),
      viscosity_(std::move(viscosity)),
      constant_(viscosity_.uses_fields ? NAN : viscosity_.scalar({})),
      table_(*viscosity_.graph),
      dimension_(dimension),
      per_energy_((gas.gamma - 1) / gas.constant),
      conductivity_(gas.specific_heat() / prandtl) {
  first = 1;
  couples_axes = true;
  origin = viscosity_.origins[0];
}

void Viscosity::variables(const PackSource& states, int packs, const PackTarget& values) const {
  const int count = packs * lanes;
  with_size<3>(dimension_, [&, from = states, to = values](auto dimension) {
    const Pack per_energy(per_energy_), viscosity(constant_);
    for (int i = 0; i < count; i += lanes) {
      Pack volume = 1.0 / load(from.at(0) + i), speed_squared(0.0);
      for (int k = 1; k <= dimension; ++k) {
        Pack velocity = load(from.at(k) + i) * volume;
        speed_squared = madd(velocity, velocity, speed_squared);
        store(to.at(k) + i, velocity);
      }
      store(to.at(dimension + 1) + i,
            per_energy * msub(load(from.at(dimension + 1) + i), volume, 0.5 * speed_squared));
      store(to.at(0) + i, viscosity);
    }
  });
  if (!viscosity_.uses_fields) return;
  for (int start = 0; start < count; start += ExpressionTable::block_size) {
    const int length = std::min(count - start, ExpressionTable::block_size);
    double* out = values.at(0) + start;
    for (int i = 0; i < length; i += lanes)  // A point value beside a jump may be negative.
      store(out + i, max(load(values.at(dimension_ + 1) + start + i), Pack(1e-100)));
    table_.evaluate_along_x(out, length / lanes);
    std::copy_n(table_.result(0), length, out);
  }
}

void Viscosity::chain_rule(const PackSource& states, int packs, const PackTarget& slopes) const {
  with_size<3>(dimension_, [&, from = states, to = slopes](auto dimension) {
    for (int i = 0; i < packs * lanes; i += lanes) {
      Pack volume = 1.0 / load(from.at(0) + i), energy = load(from.at(dimension + 1) + i) * volume;
      for (int k = 0; k < dimension; ++k) {
        Pack of_density = load(to.at(0, k) + i);
        Pack of_energy = nmadd(energy, of_density, load(to.at(dimension + 1, k) + i)) * volume;
        for (int j = 1; j <= dimension; ++j) {
          Pack velocity = load(from.at(j) + i) * volume;
          Pack slope = nmadd(velocity, of_density, load(to.at(j, k) + i)) * volume;
          of_energy = nmadd(velocity, slope, of_energy);
          store(to.at(j, k) + i, slope);
        }
        store(to.at(dimension + 1, k) + i, per_energy_ * of_energy);
      }
    }
  });
}

void Viscosity::flux(const DiffusionPoints& points, const PackTarget& fluxes) const {
  with_size<3>(dimension_,
               [&](auto dimension) { viscous_flux<dimension>(points, conductivity_, fluxes); });
}

Pack Viscosity::hoop_stress(const DiffusionPoints& point) const {
  const Pack stretching = load(point.values.at(2)) * load(point.inverse_radius);
  return load(point.values.at(0)) * ((2.0 / 3) * divergence<2>(point, 0) - 2.0 * stretching);
}

Pack Viscosity::diffusivity(const PackComponents& state) const {
  PackComponents values;
  values[0] = Pack(constant_);
  if (viscosity_.uses_fields)
    variables(by_component(state.data(), 1), 1, by_component(values.data(), 1));
  return max(4.0 / 3, conductivity_ * per_energy_) * values[0] / state[0];
}

}  // namespace rankine
