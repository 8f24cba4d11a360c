#include "space/box/central_flux.hpp"
#include "math/transpose.hpp"
#include "weno/local_scale.hpp"

namespace rankine {

namespace {

double P(const char* n, double d) {
  const char* e = getenv(n);
  return e ? atof(e) : d;
}  // DBG
/// A face is rough where the fourth differences of the density or the pressure are large against
/// the first, and pass a floor. Eddies ripple both without any jump, so the floor rises with the
/// Mach number of the shear along the line. All three are shares of the local value.
const double least_floor = P("LF", 1e-5), floor_per_shear = P("FS", 1),
             greatest_floor = P("GF", 0.2), theta = P("TH", smooth_roughness);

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
  RANKINE_INLINE Mask is_smooth(const Pack& squared_floor) const {
    Pack fourth = max(square(fourth_difference(2)), square(fourth_difference(3)));
    Pack floor = squared_floor * square(min((*this)[2], (*this)[3]));
    Mask level = fourth <= floor;
    return all(level) ? level : fourth <= madd(Pack(theta), variation(), floor);
  }
};

}  // namespace

CentralFlux::CentralFlux(const BoxMesh& box, const BoxField& field, double gamma)
    : box_(box),
      field_(field),
      gamma_(gamma),
      pitch_(field.layout.size + 16),
      values_((box.dimension + 1) * pitch_, 1.0) {}

void CentralFlux::update() {
  const IndexBox cells = box_.mine.grown(box_.dimension, reach, reach);
  with_size<3>(box_.dimension, [&](auto dimension) {
    cells.flattened(0).for_each([&](const Index3& first) {
      const std::ptrdiff_t slot = field_.layout.slot(first) - 1, pitch = pitch_;
      const PackSource state = field_.at(slot);
      double* out = &values_[slot];
      const Pack per_energy(gamma_ - 1);
      for (int i = 0, count = cells.size(0) + 1; i < count; i += lanes) {
        Pack volume = 1.0 / load(state.at(0) + i), twice_kinetic(0.0);
        for (int k = 0; k < dimension; ++k) {
          Pack momentum = load(state.at(1 + k) + i), velocity = momentum * volume;
          twice_kinetic = madd(momentum, velocity, twice_kinetic);
          store(out + k * pitch + i, velocity);
        }
        store(out + dimension * pitch + i,
              per_energy * nmadd(Pack(0.5), twice_kinetic, load(state.at(dimension + 1) + i)));
      }
    });
  });
}

template <int D>
[[gnu::flatten]] bool CentralFlux::find_in(int axis, std::ptrdiff_t slot, int count, double* fluxes,
                                           Mask* smooth) const {
  using Flux = std::array<Pack, D + 3>;  // mass, momentum, energy, pressure
  const std::ptrdiff_t step = field_.layout.stride[axis], start = slot - reach * step;
  const Pack internal(0.25 / (gamma_ - 1)), shear_share(square(floor_per_shear) / gamma_);
  Line density{field_.at(start).data, step}, pressure{&values_[D * pitch_ + start], step};
  std::array<Line, D> velocity;  // the normal one first
  for (int k = 0; k < D; ++k) velocity[k] = {&values_[(axis + k) % D * pitch_ + start], step};
  Mask all_smooth(true);
  for (int p = 0; p < packs_for(count); ++p, fluxes += lanes) {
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
    store(fluxes, 0.25 * sum[0]);
    store(fluxes + (1 + axis) * row_pitch, madd(Pack(0.125), sum[1], 0.5 * sum[D + 2]));
    for (int k = 1; k < D; ++k)
      store(fluxes + (1 + (axis + k) % D) * row_pitch, 0.125 * sum[1 + k]);
    store(fluxes + (D + 1) * row_pitch, 0.5 * sum[D + 1]);

    Pack shear(0.0);
    for (int k = 1; k < D; ++k) shear += velocity[k].variation();
    shear *= shear_share * (density[2] + density[3]) / (pressure[2] + pressure[3]);
    Pack floor = min(shear + square(least_floor), Pack(square(greatest_floor)));
    smooth[p] = (density.is_smooth(floor) & pressure.is_smooth(floor)) |
                (lane_numbers() >= Pack(1.0 * (count - p * lanes)));
    all_smooth = all_smooth & smooth[p];
    density.start += lanes;
    pressure.start += lanes;
    for (Line& line : velocity) line.start += lanes;
  }
  return all(all_smooth);
}

bool CentralFlux::find(int axis, std::ptrdiff_t slot, int count, double* fluxes,
                       Mask* smooth) const {
  bool result = false;
  with_size<3>(box_.dimension, [&](auto dimension) {
    result = find_in<dimension>(axis, slot, count, fluxes, smooth);
  });
  return result;
}

}  // namespace rankine
