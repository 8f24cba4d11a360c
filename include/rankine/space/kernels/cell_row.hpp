#pragma once

// Internal: from the means of a row of cells on a box to the states on their faces.

#include <algorithm>
#include <concepts>

#include "rankine/space/box_kernels.hpp"
#include "rankine/space/kernels/characteristics_of.hpp"

namespace rankine::kernels {

/// Waves that only inherit these two members may have other eigenvectors, and do not count.
template <class Waves, class State>
concept HasPlaneWaves = requires(Waves waves, State change) {
  waves.plane_amplitudes(change);
  { waves.transposed() } -> std::same_as<Waves>;
};

template <class E>
struct RowReconstruction {
  static constexpr int n = E::size;
  using State = StateOf<E, Pack>;

  const E& equation;
  const ReconstructionSettings& settings;
  const CellRow& row;
  const BoxReconstruction& reconstruction;

  template <class Variables>
  void run(const Variables& variables) const {
    if constexpr (HasPlaneWaves<typename Variables::Waves, State>)
      if (row.axes.size() == 2) return reconstruct_plane(variables);
    for (const CellRow::Axis& axis : row.axes) {
      const auto run = [&](auto frame_at) { reconstruct_across(variables, frame_at, axis); };
      if constexpr (Variables::directed)
        in_frames<E>(axis.number, axis.normals, run);
      else
        run([](std::ptrdiff_t /*i*/) { return AlignedFrame<E>{0}; });
    }
  }

  /// Waves that first soften a change, as Characteristics::soften does.
  template <class Waves>
  auto seen_by(const Waves& waves) const {
    if constexpr (IsMixture<E>) {
      struct Softening {
        const E& equation;
        const Waves& waves;
        State amplitudes(const State& change) const {
          return waves.amplitudes(equation.softened(waves, change));
        }
      };
      return Softening{equation, waves};
    } else {
      return waves;
    }
  }

  /// Calls use(pack, waves, sigma_scale) for each pack of the row. Eigenvectors are a long chain of
  /// divisions and roots, so those of a batch of packs come first.
  template <class Variables, class MeanAt, class Use>
  void for_each_pack(const Variables& variables, const MeanAt& mean_at, const Use& use) const {
    constexpr std::size_t batch = 16;
    std::array<typename Variables::Waves, batch> waves;
    std::array<State, batch> sigma_scale;
    for (std::size_t first = 0; first < row.starts.size(); first += batch) {
      const std::size_t count = std::min(batch, row.starts.size() - first);
      for (std::size_t p = 0; p < count; ++p) {
        State mean = mean_at(row.starts[first + p]);
        waves[p] = variables.waves(mean);
        for (int v = 0; v < n; ++v) sigma_scale[p][v] = square(variables.inverse_size(mean, v));
      }
      for (std::size_t p = 0; p < count; ++p) use(first + p, waves[p], sigma_scale[p].data());
    }
  }

  template <class Variables, class Frames>
  [[gnu::flatten, gnu::noinline]] void reconstruct_across(Variables variables, Frames frame_at,
                                                          const CellRow::Axis& axis) const {
    const auto means = frame_at(0).columns(row.means);
    const auto states = frame_at(0).columns(PackTarget{axis.states, row_pitch});
    const Columns<E, double> changes(
        by_component(row.changes, static_cast<int>(axis.stencil.size())));
    const Columns<E, const double> values(by_component(row.values, row.points));
    const auto mean_at = [&](std::ptrdiff_t i) { return frame_at(i).read(means, i); };
    for_each_pack(variables, mean_at,
                  [&](std::size_t pack, const auto& waves, const Pack* sigma_scale) {
                    const int i = row.starts[pack];
                    decompose_by(frame_at(i), seen_by(waves), means.read(i), means.shifted(i),
                                 axis.stencil, changes);
                    Pack roughness = load(row.roughness + i);
                    reconstruction.apply(axis.number, row.cell(i), row.changes, sigma_scale,
                                         roughness, n, row.values);
                    axis.limited[pack] =
                        compose_by(equation, settings, frame_at(i), waves, mean_at(i), values,
                                   row.points, states.shifted(i), row.point_pitch) < 1.0;
                  });
  }

  /// Both axes of a uniform plane, from one pass over each stencil.
  template <class Variables>
  [[gnu::flatten, gnu::noinline]] void reconstruct_plane(Variables variables) const {
    const Columns<E, const double> means(row.means), values(by_component(row.values, row.points));
    const std::span<const std::ptrdiff_t> stencil = row.axes[0].stencil;
    const auto mean_at = [&](std::ptrdiff_t i) { return means.read(i); };
    const auto project = [&](int i, auto waves, auto known_count) RANKINE_INLINED {
      const std::ptrdiff_t count = known_count, *offsets = stencil.data(),
                           *places = row.transposed.data();
      Pack *along_x = row.changes, *along_y = along_x + n * count;
      State origin = negated(mean_at(i));
      const auto centre = means.shifted(i);
#pragma GCC unroll 4
      for (std::ptrdiff_t j = 0; j < count; ++j) {
        State change = plus(centre.read(offsets[j]), origin);
        if constexpr (IsMixture<E>) change = equation.softened(waves, change);
        auto amplitudes = waves.plane_amplitudes(change);
        Pack* transposed = along_y + places[j];
        RANKINE_UNROLL
        for (int v = 0; v < n; ++v) {
          along_x[v * count + j] = amplitudes[0][v];
          transposed[v * count] = amplitudes[1][v];
        }
      }
    };
    const auto reconstruct_pack = [&](std::size_t pack, const auto& waves,
                                      const Pack* sigma_scale) {
      const int i = row.starts[pack];
      with_usual<12>(static_cast<int>(stencil.size()),  // a star
                     [&](auto count) { project(i, waves, count); });
      unrolled<2>([&](auto k) RANKINE_INLINED {
        const AlignedFrame<E> frame{k};
        const auto states = frame.columns(PackTarget{row.axes[k].states + i, row_pitch});
        Pack roughness = load(row.roughness + i);
        reconstruction.apply(k, row.cell(i), row.changes + k * n * stencil.size(), sigma_scale,
                             roughness, n, row.values);
        row.axes[k].limited[pack] =
            compose_by(equation, settings, frame, k == 0 ? waves : waves.transposed(),
                       frame.columns(row.means).read(i), values, row.points, states,
                       row.point_pitch) < 1.0;
      });
    };
    for_each_pack(variables, mean_at, reconstruct_pack);
  }
};

}  // namespace rankine::kernels
