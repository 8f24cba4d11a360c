// The limiter of treatment/bounds.hpp, wrapped about any reconstruction on a box.

#include "math/transpose.hpp"
#include "rankine/weno/tensor.hpp"
#include "space/box/reconstruction.hpp"
#include "space/treatment/bounds.hpp"

namespace rankine {
namespace {

/// Limits `values`, which are [field][point]. block(v) gives a field's 5^D changes. A cell's
/// neighbours are the inner 3^D, as far as they `reach`, and its indicators are the simple ones.
template <int D, class Block>
RANKINE_INLINE void keep_bounds(const Block& block, double reach, const Pack* per_noise,
                                double noise, int fields, int points, Pack* values) {
  using Each = PerStencil<D, Pack>;
  std::array<Wave, max_components> waves;
  Each sums;
  sums.fill(Pack(0.0));
  for (int turn = 0; turn < fields; ++turn) {
    const int v = turn < 2 ? turn * (fields - 1) : turn - 1;  // Mirroring swaps the first two.
    const Pack* changes = block(v);
    Each sigma = simple_indicators<D>(changes);
    RANKINE_UNROLL
    for (int s = 0; s < Each::count; ++s) sums[s] += per_noise[v] * sigma[s];
    Wave wave;
    wave.spread = sigma[Each::large];
    for (int q = 0; q < points; ++q) wave.faces.add(values[v * points + q]);
    unrolled<integer_power(3, D)>([&](auto j) RANKINE_INLINED {
      wave.neighbours.add(reach * changes[Each::member(Each::central, decltype(j)::value)]);
    });
    waves[v] = wave;
  }
  Pack least = sums[Each::central];
  for (int s = 0; s < Each::corners; ++s) least = min(least, sums[s]);
  PackComponents shares;
  find_shares(std::span(waves).first(fields), evenness(least, sums[Each::large]), per_noise, noise,
              shares.data());
  for (int v = 0; v < fields; ++v)
    for (int q = 0; q < points; ++q) values[v * points + q] *= shares[v];
}

template <int D>
class BoundedBlock final : public BoxReconstruction {
 public:
  BoundedBlock(std::unique_ptr<BoxReconstruction> unbounded, const double& noise, int radius,
               int points)
      : unbounded_(std::move(unbounded)), noise_(noise), width_(2 * radius + 1), points_(points) {}

  bool starts_anywhere() const override { return unbounded_->starts_anywhere(); }
  bool serves(const Index3& cell) const override { return unbounded_->serves(cell); }

  [[gnu::flatten]] void apply(int axis, const Index3& first, const Pack* changes,
                              const Pack* per_noise, const double* roughness, int fields,
                              Pack* values) const override {
    unbounded_->apply(axis, first, changes, per_noise, roughness, fields, values);
    std::array<Pack, integer_power(5, D)> inner;
    const auto block = [&](std::ptrdiff_t v) -> const Pack* {
      const Pack* own = changes + v * integer_power(width_, D);
      if (width_ == 5) return own;
      for (int j = 0; j < std::ssize(inner); ++j) {
        int place = 0;
        for (int k = 0; k < D; ++k)
          place += (j / integer_power(5, k) % 5 + width_ / 2 - 2) * integer_power(width_, k);
        inner[j] = own[place];
      }
      return inner.data();
    };
    keep_bounds<D>(block, 1, per_noise, noise_, fields, points_, values);
  }

 private:
  std::unique_ptr<BoxReconstruction> unbounded_;
  const double& noise_;
  int width_, points_;
};

/// Finite differences: each half of the split flux is a cell with one face, on one line.
class BoundedLine final : public UpwindReconstruction {
 public:
  BoundedLine(std::unique_ptr<UpwindReconstruction> unbounded, const double& noise, int fields)
      : UpwindReconstruction(unbounded->radius),
        unbounded_(std::move(unbounded)),
        noise_(noise),
        fields_(fields) {}

  [[gnu::flatten]] void upper_values(const Pack* steps, int count, Pack* values) const override {
    unbounded_->upper_values(steps, count, values);
    PackComponents per_noise;
    per_noise.fill(Pack(sigma_scale));
    with_size(fields_, [&](auto fields) {
      for (std::ptrdiff_t first = 0; first < count; first += fields) {
        std::array<Pack, 5> line;
        const auto block = [&](int v) {
          const Pack* up = steps + (2 * (first + v) + 1) * radius;
          line = {-(up[-2] + up[-1]), -up[-1], Pack(0.0), up[0], up[0] + up[1]};
          return line.data();
        };
        keep_bounds<1>(block, split_reach, per_noise.data(), noise_, fields, 1, values + first);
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
                                           const double& noise, int dimension, int radius,
                                           int points) {
  with_size<3>(dimension, [&](auto d) {
    unbounded = std::make_unique<BoundedBlock<d>>(std::move(unbounded), noise, radius, points);
  });
  return unbounded;
}

std::unique_ptr<UpwindReconstruction> bounded(std::unique_ptr<UpwindReconstruction> unbounded,
                                              const double& noise, int fields) {
  return std::make_unique<BoundedLine>(std::move(unbounded), noise, fields);
}

}  // namespace rankine
