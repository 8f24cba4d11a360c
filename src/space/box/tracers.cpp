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

/// Returns a box about those that are not within `tolerance` of the first.
IndexBox BoxTracers::find_amounts(int v, const IndexBox& cells, double tolerance) {
  IndexBox others{cells.upper, cells.lower};
  const PackSource corner = field_.at(field_.layout.slot(cells.lower));
  const double usual = *corner.at(v) / *corner.at(0);
  cells.flattened(0).for_each([&](const Index3& first) {
    const std::ptrdiff_t slot = field_.layout.slot(first);
    const double *density = field_.at(slot).at(0), *own = field_.at(slot).at(v);
    double* out = &amounts_[place(v, slot)];
    const int count = cells.size(0);
    for (int i = 0; i < count; i += lanes) store(out + i, load(own + i) / load(density + i));

    const auto agree = [&](int i) { return all(abs(load(out + i) - usual) <= tolerance); };
    int from = 0, to = count;
    while (from < to && agree(std::max(std::min(from, count - lanes), 0))) from += lanes;
    if (from >= to) return;
    while (to - lanes > from && agree(to - lanes)) to -= lanes;
    for (int k = 0; k < 3; ++k) {
      others.lower[k] = std::min(others.lower[k], first[k] + (k == 0 ? from : 0));
      others.upper[k] = std::max(others.upper[k], first[k] + (k == 0 ? to : 1));
    }
  });
  return others;
}

/// Marks the `cells` as constant, and returns those that may yet not be, in whole packs.
IndexBox BoxTracers::varied_cells(int v, const IndexBox& cells, double tolerance) {
  // Amounts that close to one value pass either test of plan().
  const IndexBox others =
      find_amounts(v, cells.grown(box_.dimension, depth_, depth_), tolerance / 8);
  if (!planner_.skips) return cells;
  cells.flattened(0).for_each([&](const Index3& first) {
    std::fill_n(&roughness_[place(v, field_.layout.slot(first))], cells.size(0), -1.0);
  });
  if (others.size(0) <= 0) return {};
  IndexBox varied = others.grown(box_.dimension, depth_, depth_);
  for (int k = 0; k < 3; ++k) varied.lower[k] = std::max(varied.lower[k], cells.lower[k]);
  varied.upper[0] = varied.lower[0] + packs_for(varied.size(0)) * lanes;
  for (int k = 0; k < 3; ++k) varied.upper[k] = std::min(varied.upper[k], cells.upper[k]);
  return varied;
}

void BoxTracers::plan(const IndexBox& tile, std::span<const std::ptrdiff_t> tested,
                      const Tolerance& tolerance, double noise, const double* least_roughness) {
  const double share = max(tolerance.share, Tolerance::rounding);
  for (int v = first_; v < end_; ++v) {
    const double size = tolerance.sizes.per_mass(v);
    const IndexBox cells = varied_cells(v, tile.grown(box_.dimension, 1, 1), share * size);
    if (cells.count() == 0) continue;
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
