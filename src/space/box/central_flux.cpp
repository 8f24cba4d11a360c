#include "space/box/central_flux.hpp"
#include "math/transpose.hpp"
#include "space/treatment/roughness.hpp"

namespace rankine {
namespace {

/// Six values along a line, about a face.
struct Line {
  const double* start;
  std::ptrdiff_t step;

  RANKINE_INLINE Pack operator[](int j) const { return load(start + j * step); }
  RANKINE_INLINE Pack fourth_difference(int j) const {
    const Line& q = *this;
    return madd(Pack(6.0), q[j], nmadd(Pack(4.0), q[j - 1] + q[j + 1], q[j - 2] + q[j + 2]));
  }
  /// The sum of the squares of the middle three differences.
  RANKINE_INLINE Pack variation() const {
    const Line& q = *this;
    return square(q[3] - q[2]) + (square(q[2] - q[1]) + square(q[4] - q[3]));
  }
  RANKINE_INLINE Pack least() const { return min((*this)[2], (*this)[3]); }
  /// By how much the squared fourth differences exceed those of a smooth profile.
  RANKINE_INLINE Pack excess() const {
    return nmadd(Pack(tuning::smooth_roughness), variation(),
                 max(square(fourth_difference(2)), square(fourth_difference(3))));
  }
  RANKINE_INLINE Pack rough() const {
    return roughness(square(fourth_difference(2)) + square(fourth_difference(3)), variation(),
                     square(tuning::least_ripple * least()));
  }
};

}  // namespace

CentralFlux::CentralFlux(const BoxMesh& box, const BoxField& field, const Gas& gas)
    : box_(box),
      field_(field),
      gas_(gas),
      pitch_(field.layout.size + 16),
      values_((box.dimension + 1) * pitch_, 1.0) {
  for (int k = 0; k < box.dimension; ++k)
    for (int i = box.mine.lower[k]; i <= box.mine.upper[k] + lanes; ++i)
      spacings_[k].push_back(box.geometry.stretch(k, i + 0.5));
}

void CentralFlux::update() {
  const IndexBox cells = box_.mine.grown(box_.dimension, reach, reach);
  with_size<3>(box_.dimension, [&](auto dimension) {
    cells.flattened(0).for_each([&](const Index3& first) {
      const std::ptrdiff_t slot = field_.layout.slot(first) - 1, pitch = pitch_;
      const PackSource state = field_.at(slot);
      double* out = &values_[slot];
      const Gas gas = gas_;
      for (int i = 0, count = cells.size(0) + 1; i < count; i += lanes) {
        Pack volume = 1.0 / load(state.at(0) + i), twice_kinetic(0.0);
        for (int k = 0; k < dimension; ++k) {
          Pack momentum = load(state.at(1 + k) + i), velocity = momentum * volume;
          twice_kinetic = madd(momentum, velocity, twice_kinetic);
          store(out + k * pitch + i, velocity);
        }
        store(out + dimension * pitch + i,
              gas.pressure_of(nmadd(Pack(0.5), twice_kinetic, load(state.at(dimension + 1) + i))) +
                  gas.stiffness);
      }
    });
  });
}

/// Whether the ripples about a pack of faces are no larger than eddies make them. Their Mach number
/// is that of the velocity gradient less the compression, so a shock has none, as with the sensor
/// of Ducros et al. (1999).
template <int D>
[[gnu::flatten, gnu::noinline]] Mask CentralFlux::is_eddy(int axis, const Index3& first) const {
  const std::ptrdiff_t slot = field_.layout.slot(first), step = field_.layout.stride[axis];
  const auto spacing = [&](int k) {
    const double* entry = &spacings_[k][first[k] - box_.mine.lower[k]];
    return k == 0 ? load(entry) : Pack(*entry);
  };
  std::array<std::array<Pack, D>, D> change;  // of each velocity along each axis, over this spacing
  for (int k = 0; k < D; ++k) {
    const std::ptrdiff_t t = field_.layout.stride[k];
    Pack scale = box_.uniform ? Pack(0.25 * box_.geometry.spacing[axis] / box_.geometry.spacing[k])
                              : 0.25 * spacing(axis) / spacing(k);
    for (int j = 0; j < D; ++j) {
      const double *above = &values_[j * pitch_ + slot], *below = above - step;
      change[j][k] =
          k == axis
              ? load(above) - load(below)
              : scale * ((load(above + t) - load(above - t)) + (load(below + t) - load(below - t)));
    }
  }
  Pack stirring(0.0), divergence(0.0);
  for (int k = 0; k < D; ++k) {
    divergence += change[k][k];
    for (int j = 0; j < D; ++j) stirring += square(change[j][k]);
  }
  const Line density{field_.at(slot - reach * step).data, step},
      pressure{&values_[D * pitch_ + slot - reach * step], step};
  Pack compliance = (density[2] + density[3]) / (gas_.gamma * (pressure[2] + pressure[3]));
  Pack floor = square(tuning::ripple_per_mach) *
                   max(stirring - 2.0 * square(divergence), Pack(0.0)) * compliance +
               square(tuning::least_ripple);
  // A contact changes the density by more than the pressure does in sound.
  const auto unexplained = [&](int j) {
    return square(nmadd(compliance, pressure.fourth_difference(j), density.fourth_difference(j)));
  };
  Pack contact = min(density.excess(), max(unexplained(2), unexplained(3)));
  return (pressure.excess() <=
          min(floor, Pack(square(tuning::greatest_ripple))) * square(pressure.least())) &
         (contact <=
          min(floor, Pack(square(tuning::greatest_contact_ripple))) * square(density.least()));
}

template <int D>
[[gnu::flatten]] void CentralFlux::find_in(int axis, const Index3& first, int packs,
                                           const Treatments* faces, double* fluxes) const {
  using Flux = std::array<Pack, D + 3>;  // mass, momentum, energy, pressure
  const std::ptrdiff_t step = field_.layout.stride[axis],
                       start = field_.layout.slot(first) - reach * step;
  const Pack internal(0.25 / (gas_.gamma - 1));
  Line density{field_.at(start).data, step}, pressure{&values_[D * pitch_ + start], step};
  std::array<Line, D> velocity;  // the normal one first
  for (int k = 0; k < D; ++k) velocity[k] = {&values_[(axis + k) % D * pitch_ + start], step};
  for (int p = 0; p < packs; ++p, fluxes += lanes) {
    // Without the factors of the means, which come at the end.
    const auto between = [&](int a, int b) RANKINE_INLINED {
      Flux f;
      Pack speed = velocity[0][a] + velocity[0][b], product = velocity[0][a] * velocity[0][b];
      f[0] = (density[a] + density[b]) * speed;
      f[1] = f[0] * speed;
      for (int k = 1; k < D; ++k) {
        f[1 + k] = f[0] * (velocity[k][a] + velocity[k][b]);
        product = madd(velocity[k][a], velocity[k][b], product);
      }
      Pack work = velocity[0][a] * pressure[b] + velocity[0][b] * pressure[a];
      f[D + 2] = pressure[a] + pressure[b];
      f[D + 1] = madd(0.25 * f[0], product, madd(2.0 * internal * f[D + 2], speed, work));
      return f;
    };
    Flux sum = between(2, 3);
    for (Pack& part : sum) part *= 1.5;
    const auto add = [&](double weight, const Flux& f) RANKINE_INLINED {
      for (int v = 0; v < D + 3; ++v) sum[v] = madd(Pack(weight), f[v], sum[v]);
    };
    const auto both = [](Flux f, const Flux& mirrored) RANKINE_INLINED {
      for (int v = 0; v < D + 3; ++v) f[v] += mirrored[v];
      return f;
    };
    add(-0.3, both(between(1, 3), between(2, 4)));
    add(1.0 / 30, between(1, 4));
    add(1.0 / 30, both(between(0, 3), between(2, 5)));
    Pack share = select(faces[p].is(Treatment::elsewhere), Pack(1.0), Pack(0.0));
    store(fluxes, 0.25 * share * sum[0]);
    store(fluxes + (1 + axis) * row_pitch,
          share * madd(Pack(0.125), sum[1], 0.5 * sum[D + 2] - gas_.stiffness));
    for (int k = 1; k < D; ++k)
      store(fluxes + (1 + (axis + k) % D) * row_pitch, 0.125 * share * sum[1 + k]);
    store(fluxes + (D + 1) * row_pitch, 0.5 * share * sum[D + 1]);
    density.start += lanes;
    pressure.start += lanes;
    for (Line& line : velocity) line.start += lanes;
  }
}

void CentralFlux::find_fluxes(int axis, const Index3& first, int packs, const Treatments* faces,
                              double* fluxes) const {
  with_size<3>(box_.dimension, [&](auto d) { find_in<d>(axis, first, packs, faces, fluxes); });
}

bool CentralFlux::plan(int axis, const Index3& first, int count, const Treatments& at_jumps,
                       Treatments* faces, Pack* rough) const {
  const std::ptrdiff_t step = field_.layout.stride[axis];
  Mask all_claimed(true);
  for (int i = 0; i < count; i += lanes) {
    const std::ptrdiff_t start = field_.layout.slot(first) + i - reach * step;
    const Line density{field_.at(start).data, step},
        pressure{&values_[box_.dimension * pitch_ + start], step};
    Mask calm = (lane_numbers() >= Pack(1.0 * (count - i))) |
                ((density.excess() <= square(tuning::least_ripple * density.least())) &
                 (pressure.excess() <= square(tuning::least_ripple * pressure.least())));
    if (!all(calm))
      with_size<3>(box_.dimension,
                   [&](auto d) { calm = calm | is_eddy<d>(axis, shifted(first, 0, i)); });
    *rough++ = all(calm) ? Pack(0.0) : max(density.rough(), pressure.rough());
    *faces++ = at_jumps.but(calm, Treatment::elsewhere);
    all_claimed = all_claimed & calm;
  }
  return all(all_claimed);
}

}  // namespace rankine
