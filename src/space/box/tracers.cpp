#include "space/box/tracers.hpp"

#include "math/transpose.hpp"

namespace rankine {

BoxTracers::BoxTracers(const BoxMesh& box, const BoxField& field, const StateLayout& layout,
                       const Planner& planner, Sensor* sensor, int depth)
    : box_(box),
      field_(field),
      planner_(planner),
      sensor_(sensor),
      first_(layout.flow_size),
      end_(layout.size),
      depth_(depth),
      amounts_((end_ - first_) * field.layout.size),
      roughness_(amounts_.size(), -1.0) {}

void BoxTracers::find_amounts(int v, const IndexBox& cells) {
  cells.flattened(0).for_each([&](const Index3& first) {
    const std::ptrdiff_t slot = field_.layout.slot(first);
    const double *density = field_.at(slot).at(0), *own = field_.at(slot).at(v);
    double* out = &amounts_[place(v, slot)];
    for (int i = 0, count = cells.size(0); i < count; i += lanes)
      store(out + i, load(own + i) / load(density + i));
  });
}

void BoxTracers::plan(const IndexBox& tile, std::span<const std::ptrdiff_t> tested,
                      const Tolerance& tolerance, double noise, const double* least_roughness) {
  const IndexBox cells = tile.grown(box_.dimension, 1, 1);
  const double share = max(tolerance.share, Tolerance::rounding);
  for (int v = first_; v < end_; ++v) {
    find_amounts(v, cells.grown(box_.dimension, depth_, depth_));
    const double size = tolerance.sizes.per_mass(v);
    if (sensor_ != nullptr) sensor_->measure(cells, {{amounts(v, 0), 0}, 1, 0, LocalSizes(size)});
    cells.flattened(0).for_each([&](Index3 first) {
      for (; first[0] < cells.upper[0]; first[0] += lanes) {
        const std::ptrdiff_t slot = field_.layout.slot(first);
        Evidence found;
        if (sensor_ != nullptr) {
          Sensor::Sums sums = sensor_->at(first);
          found.level = sensor_->is_level(sums, share);
          found.roughness = sums.roughness(noise);
          if (least_roughness != nullptr)
            found.roughness = max(found.roughness, load(least_roughness + slot));
        } else {
          const double* own = amounts(v, slot);
          Pack farthest(0.0);
          for (const std::ptrdiff_t offset : tested)
            farthest = max(farthest, abs(load(own + offset) - load(own)));
          found.level = farthest <= share * size;
        }
        store(&roughness_[place(v, slot)],
              select(found.level & Mask(planner_.skips), Pack(-1.0), found.roughness));
      }
    });
  }
}

}  // namespace rankine
