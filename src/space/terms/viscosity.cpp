#include "space/terms/viscosity.hpp"
#include "math/transpose.hpp"
#include "space/turbulence/eddy_viscosity.hpp"
#include "text/spelling.hpp"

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
  std::vector<Formula> viscosities(problem.fluids.size());
  std::ranges::transform(problem.fluids, viscosities.begin(), &Fluid::viscosity);
  if (viscosities.empty() && !equation.has("viscosity"))
    equation.refuse("viscosity", "is missing. Give a number, or a formula in temperature");
  if (viscosities.empty()) viscosities.push_back(equation.function_of("viscosity", "temperature"));
  const StateLayout& layout = problem.physics().layout;
  const bool has_tracers = layout.size - layout.flow_size > (problem.turbulence ? 1 : 0);
  const double prandtl = equation.number("prandtl");
  auto laminar = std::make_shared<Viscosity>(problem, viscosities, prandtl,
                                             has_tracers ? equation.number("schmidt") : HUGE_VAL);
  if (!problem.turbulence) return laminar;
  return std::make_shared<EddyViscosity>(
      problem, laminar, EddyViscosity::Numbers{prandtl, equation.number("turbulent_prandtl")});
}

}  // namespace

TermType<Diffusion> Viscosity::type() {
  return {
      .keys = {{.name = "viscosity",
                .kind = Kind::formula,
                .help = "navier-stokes: the dynamic viscosity, which may depend on temperature"}},
      .read = read};
}

Viscosity::Viscosity(const Problem& problem, std::span<const Formula> viscosities, double prandtl,
                     double schmidt)
    : Diffusion(problem.physics().layout.size),
      layout_(problem.physics().layout),
      gas_(problem.gas),
      dimension_(layout_.vector_size),
      per_schmidt_(1 / schmidt) {
  is_coefficient[0] = true;
  if (layout_.is_mixture()) is_coefficient[layout_.fraction(1)] = true;
  couples_axes = true;
  std::vector<std::string> origins;
  for (std::size_t k = 0; k < viscosities.size(); ++k) {
    const Formula& own = viscosities[k];
    const double specific_heat =
        layout_.is_mixture() ? problem.fluids[k].gas.specific_heat() : gas_->specific_heat;
    fluids_.push_back({own, own.uses_fields ? NAN : own.scalar({}), specific_heat / prandtl,
                       ExpressionTable(*own.graph)});
    varies_ = varies_ || own.uses_fields;
    origins.push_back(own.origins[0]);
  }
  origin = joined(origins, " or ");
}

template <class Use>
void Viscosity::OfFluid::for_each_pack(const double* temperatures, int count,
                                       const Use& use) const {
  for (int i = 0; i < count && !viscosity.uses_fields; i += lanes) use(i, Pack(constant));
  for (int start = 0; start < count && viscosity.uses_fields;
       start += ExpressionTable::block_size) {
    const int length = std::min(count - start, ExpressionTable::block_size);
    table.evaluate(length / lanes, [&](int /*axis*/, std::ptrdiff_t pack) {
      // A point value beside a jump may be negative.
      return max(load(temperatures + start + pack * lanes), Pack(1e-100));
    });
    for (int i = 0; i < length; i += lanes) use(start + i, load(table.result(0) + i));
  }
}

void Viscosity::variables(const PackSource& states, int packs, const PackTarget& values) const {
  const int count = packs * lanes;
  with_size<3>(dimension_, [&, from = states, to = values](auto dimension) {
    for (int i = 0; i < count; i += lanes) {
      Pack volume = 1.0 / load(from.at(0) + i);
      for (int k = 1; k <= dimension; ++k) store(to.at(k) + i, load(from.at(k) + i) * volume);
    }
  });
  gas_->temperatures(states, packs, values.at(dimension_ + 1));
  for (int v = dimension_ + 2; v < size; ++v)
    for (int i = 0; i < count; i += lanes)
      store(values.at(v) + i,
            v < layout_.flow_size ? Pack(0.0) : load(states.at(v) + i) / load(states.at(0) + i));
  if (layout_.is_mixture()) return mix(states, count, values);
  fluids_[0].for_each_pack(values.at(dimension_ + 1), count,
                           [out = values.data](int i, const Pack& own) { store(out + i, own); });
}

void Viscosity::mix(const PackSource& states, int count, const PackTarget& values) const {
  double *viscosity = values.at(0), *conductivity = values.at(layout_.fraction(1));
  std::fill_n(viscosity, count, 0.0);
  for (int k = 0; k < layout_.fluid_count(); ++k)
    fluids_[k].for_each_pack(values.at(dimension_ + 1), count, [&](int i, const Pack& own) {
      Pack fraction = k == 0 ? Pack(1.0) : load(states.at(layout_.fraction(k)) + i);
      for (int other = 1; k == 0 && other < layout_.fluid_count(); ++other)
        fraction -= load(states.at(layout_.fraction(other)) + i);
      Pack part = max(fraction, Pack(0.0)) * own;
      store(viscosity + i, load(viscosity + i) + part);
      store(conductivity + i, load(conductivity + i) + fluids_[k].conductivity * part);
    });
}

void Viscosity::chain_rule(const PackSource& states, int packs, const PackTarget& slopes) const {
  gas_->temperature_slopes(states, packs, slopes);
  with_size<3>(dimension_, [&, from = states, to = slopes](auto dimension) {
    for (int i = 0; i < packs * lanes; i += lanes) {
      Pack volume = 1.0 / load(from.at(0) + i);
      const auto per_mass = [&](int v) RANKINE_INLINED {
        Pack amount = load(from.at(v) + i) * volume;
        for (int k = 0; k < dimension; ++k)
          store(to.at(v, k) + i,
                nmadd(amount, load(to.at(0, k) + i), load(to.at(v, k) + i)) * volume);
      };
      for (int j = 1; j <= dimension; ++j) per_mass(j);
      for (int v = layout_.flow_size; v < size; ++v) per_mass(v);
    }
  });
}

void Viscosity::flux(const DiffusionPoints& points, const PackTarget& fluxes) const {
  const int count = points.packs * lanes, energy = dimension_ + 1;
  with_size<3>(dimension_, [&](auto dimension) {
    viscous_flux<dimension>(points, layout_.is_mixture() ? 0 : fluids_[0].conductivity, fluxes);
  });
  const auto coefficient = [&](int v, int i) {
    return max(load(points.values.at(v) + i), Pack(0.0));
  };
  for (int i = 0; i < count && layout_.is_mixture(); i += lanes)
    store(fluxes.at(energy) + i,
          nmadd(coefficient(layout_.fraction(1), i), points.normal_slope(energy, i),
                load(fluxes.at(energy) + i)));
  for (int v = energy + 1; v < size; ++v)
    for (int i = 0; i < count; i += lanes)
      store(fluxes.at(v) + i, v < layout_.flow_size
                                  ? Pack(0.0)
                                  : -per_schmidt_ * coefficient(0, i) * points.normal_slope(v, i));
}

Pack Viscosity::hoop_stress(const DiffusionPoints& point) const {
  const Pack stretching = load(point.values.at(2)) * load(point.inverse_radius);
  return load(point.values.at(0)) * ((2.0 / 3) * divergence<2>(point, 0) - 2.0 * stretching);
}

/// At an interface a light cell meets the viscosity of a heavy one, so any fluid's may count.
Pack Viscosity::diffusivity(const PackComponents& state) const {
  Pack temperature(1.0), greatest(0.0);
  Mask sound(true);
  if (varies_) gas_->temperatures(by_component(state.data(), 1), 1, doubles(&temperature));
  const Pack of_momentum = max(4.0 / 3, per_schmidt_) / state[0], warming = gas_->warming(state);
  for (const OfFluid& fluid : fluids_)
    fluid.for_each_pack(doubles(&temperature), lanes, [&](int /*i*/, const Pack& own) {
      sound = sound & (own >= 0.0);
      greatest = max(greatest, own * max(of_momentum, fluid.conductivity * warming));
    });
  return select(sound, greatest, Pack(NAN));
}

}  // namespace rankine
