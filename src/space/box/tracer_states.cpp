// Finite volumes on a box: the tracers' states on the faces. With Y a cell's amount per mass, the
// wave q - Y density is reconstructed. That is linear in the averages, so keeps the scheme's order,
// and is zero where Y is uniform.

#include "math/transpose.hpp"
#include "space/box/finite_volume.hpp"
#include "space/box/linear.hpp"
#include "space/treatment/bounds.hpp"

namespace rankine {

/// A cell whose flow is constant still needs states on its faces where a tracer varies.
[[gnu::flatten]] void BoxFiniteVolume::plan_tracers() {
  tracers_->plan(tile_, tested_, tolerance_, settings().noise,
                 sensor_ ? roughness_.data() : nullptr);
  const IndexBox cells = tile_.grown(box_.dimension, 1, 1);
  cells.flattened(0).for_each([&](const Index3& first) {
    const std::ptrdiff_t start = layout_.slot(first);
    for (std::ptrdiff_t slot = start; slot < start + cells.size(0); slot += lanes) {
      const Treatments flow = treatments(slot);
      Mask varies(false);
      for (int v = flow_components; v < components; ++v)
        varies = varies | (tracers_->roughness(v, slot) >= 0.0);
      if (any(varies))
        store(&treatments_[slot],
              flow.but(varies & flow.is(Treatment::constant), Treatment::first_order).codes);
    }
  });
}

/// Writes tracer v's wave at the face points of a pack of cells, whose densities there are known.
template <class Count>
void BoxFiniteVolume::weigh_tracer(int axis, int v, const Index3& first, const PackTarget& states,
                                   Count points, Pack* waves) {
  const std::ptrdiff_t slot = layout_.slot(first);
  const double *density = field_.at(slot).at(0), *own = field_.at(slot).at(v);
  const double* amounts = tracers_->amounts(v, slot);
  const Pack amount = load(amounts);
  Pack* change = changes_.data();
  const std::ptrdiff_t* offsets = axes_[axis].stencil.data();
  with_usual<12>(static_cast<int>(axes_[axis].stencil.size()), [&](auto members) {
    for (int j = 0; j < members; ++j)
      change[j] = nmadd(amount, load(density + offsets[j]), load(own + offsets[j]));
  });
  const Pack per_noise = square(1.0 / (settings().reconstruction.value_scale[v] * load(density)));
  Pack roughness = max(tracers_->roughness(v, slot), Pack(0.0));
  (tracer_star_ ? tracer_star_ : reconstruction_)
      ->apply(axis, first, changes_.data(), &per_noise, roughness, 1, waves);
  if (!is_bounded(problem.scheme, box_)) return;

  Wave bounds = Wave::level();
  for (int k = 0; k < box_.dimension; ++k)
    bounds.add_pair(load(amounts - layout_.stride[k]) - amount,
                    load(amounts + layout_.stride[k]) - amount);
  for (int q = 0; q < points; ++q) change[q] = waves[q] / load(states.at(0, q));
  const Pack share = limit_tracer(bounds, roughness, change, points);
  for (int q = 0; q < points; ++q) waves[q] *= share;
}

template <class Count>
void BoxFiniteVolume::tracer_states(int axis, const Index3& first, int count, const Row& row,
                                    Count points) {
  const std::ptrdiff_t start = layout_.slot(first);
  Pack *waves = values_.data(), *of_density = waves + points, *of_tracer = of_density + points;
  for (int v = flow_components; v < components; ++v) {
    // Copies, which the stores below cannot change, stay in registers.
    const Row faces = row;
    const double *codes = &treatments_[start], *amounts = tracers_->amounts(v, start);
    for (int i = 0; i < count; i += lanes) {
      const Treatments flow{load(codes + i)};
      const Mask idle = flow.is(Treatment::first_order),
                 needed = idle | flow.is(Treatment::linear) | flow.is(Treatment::weighted);
      if (!any(needed)) continue;
      const PackTarget states = faces.states(i);
      if (v == flow_components && any(idle))
        store(row.shock(i), keep_means(idle, start + i, states, 2 * points_, row.shock(i)));

      const Pack amount = load(amounts + i);
      if (!any(needed & (tracers_->roughness(v, start + i) >= 0.0))) {
        for (int q = 0; q < points; ++q) store(states.at(v, q), amount * load(states.at(0, q)));
        continue;
      }
      const Treatments own = tracers_->treatments(v, start + i);
      const Mask weighted = needed & own.is(Treatment::weighted),
                 linear = needed & own.is(Treatment::linear);
      if (any(weighted)) weigh_tracer(axis, v, shifted(first, 0, i), states, points, waves);
      if (any(linear))
        for (const int component : {0, v})
          linear_face_values(box_.dimension, 1, {field_.at(start + i).at(component), 0},
                             axes_[axis].steps, component == 0 ? of_density : of_tracer);
      for (int q = 0; q < points; ++q) {
        Pack wave = select(linear, nmadd(amount, of_density[q], of_tracer[q]),
                           select(weighted, waves[q], Pack(0.0)));
        store(states.at(v, q), madd(amount, load(states.at(0, q)), wave));
      }
    }
  }
}

/// It comes after the flow's states.
[[gnu::flatten]] void BoxFiniteVolume::reconstruct_tracers(int axis, const Index3& first, int count,
                                                           const Row& row) {
  with_usual<4>(2 * points_, [&](auto points) { tracer_states(axis, first, count, row, points); });
}

}  // namespace rankine
