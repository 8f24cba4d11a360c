// The limiter of treatment/bounds.hpp, wrapped about any reconstruction on a box.

#include "math/transpose.hpp"
#include "space/box/block_bounds.hpp"
#include "space/box/reconstruction.hpp"

namespace rankine {
namespace {

template <int D>
class BoundedBlock final : public BoxReconstruction {
 public:
  BoundedBlock(std::unique_ptr<BoxReconstruction> unbounded, const double& noise, int points)
      : unbounded_(std::move(unbounded)), noise_(noise), points_(points) {}

  bool starts_anywhere() const override { return unbounded_->starts_anywhere(); }
  bool serves(const Index3& cell) const override { return unbounded_->serves(cell); }

  [[gnu::flatten]] void apply(int axis, const Index3& first, const Pack* changes,
                              const Pack* per_noise, Pack& roughness, int fields,
                              Pack* values) const override {
    unbounded_->apply(axis, first, changes, per_noise, roughness, fields, values);
    BlockBounds<D> bounds(fields, roughness, per_noise, noise_, [&](std::ptrdiff_t v) {
      const Pack* own = changes + v * integer_power(5, D);
      return std::pair(inner_range<D>(own), simple_indicators<D>(own));
    });
    bounds.keep(fields, points_, values);
  }

 private:
  std::unique_ptr<BoxReconstruction> unbounded_;
  const double& noise_;
  int points_;
};

/// Finite differences: each half of the split flux is a cell with one face, on one line.
class BoundedLine final : public UpwindReconstruction {
 public:
  BoundedLine(std::unique_ptr<UpwindReconstruction> unbounded, const double& noise, int fields)
      : UpwindReconstruction(unbounded->radius),
        unbounded_(std::move(unbounded)),
        noise_(noise),
        fields_(fields) {}

  [[gnu::flatten]] void upper_values(const Pack* steps, const Pack* roughness, int count,
                                     Pack* values) const override {
    unbounded_->upper_values(steps, roughness, count, values);
    PackComponents per_noise;
    per_noise.fill(Pack(sigma_scale));
    with_size(fields_, [&](auto fields) {
      for (std::ptrdiff_t first = 0; first < count; first += fields) {
        std::array<Pack, 5> line;
        BlockBounds<1> bounds(
            fields, roughness[first / fields / 2], per_noise.data(), noise_, [&](int v) {
              const Pack* up = steps + 4 * (first + v) + 2;
              line = {-(up[-2] + up[-1]), -up[-1], Pack(0.0), up[0], up[0] + up[1]};
              auto sigma = simple_indicators<1>(line.data());
              for (Pack& change : line) change *= tuning::split_reach;
              return std::pair(inner_range<1>(line.data()), sigma);
            });
        bounds.keep(fields, 1, values + first);
      }
    });
  }

 private:
  std::unique_ptr<UpwindReconstruction> unbounded_;
  const double& noise_;
  int fields_;
};

}  // namespace

std::unique_ptr<BoxReconstruction> bounded(std::unique_ptr<BoxReconstruction> unbounded,
                                           const double& noise, int dimension, int points) {
  if (unbounded->takes_limiter(noise)) return unbounded;
  with_size<3>(dimension, [&](auto d) {
    unbounded = std::make_unique<BoundedBlock<d>>(std::move(unbounded), noise, points);
  });
  return unbounded;
}

std::unique_ptr<UpwindReconstruction> bounded(std::unique_ptr<UpwindReconstruction> unbounded,
                                              const double& noise, int fields) {
  return std::make_unique<BoundedLine>(std::move(unbounded), noise, fields);
}

}  // namespace rankine
