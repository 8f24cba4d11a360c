#pragma once

// Internal: from the means of a row of cells on a box to the states on their faces.

#include "rankine/space/law_of.hpp"

namespace rankine {

template <class E>
void LawOf<E>::reconstruct(const CellRow& row, const BoxReconstruction& reconstruction) const {
  with_variables([&]<class Variables>(const Variables& variables) {
    const auto run = [&](auto frame_at) {
      reconstruct_in(variables, frame_at, row, reconstruction);
    };
    if constexpr (Variables::directed)
      in_frames<E>(row.axis, row.normals, run);
    else
      run([](std::ptrdiff_t /*i*/) { return AlignedFrame<E>{0}; });
  });
}

/// Eigenvectors are a long chain of divisions and roots, so those of a batch of packs come first.
template <class E>
template <class Variables, class Frames>
[[gnu::flatten, gnu::noinline]] void LawOf<E>::reconstruct_in(
    Variables variables, Frames frame_at, const CellRow& row,
    const BoxReconstruction& reconstruction) const {
  constexpr std::size_t batch = 16;
  const auto means = frame_at(0).columns(row.means);
  const auto states = frame_at(0).columns(PackTarget{row.states, row_pitch});
  const Columns<E, const double> around(row.means);
  const Columns<E, double> changes(by_component(row.changes, static_cast<int>(row.stencil.size())));
  const Columns<E, const double> values(by_component(row.values, row.points));
  std::array<typename Variables::Waves, batch> waves;
  std::array<State, batch> unit;
  std::array<int, 3> cell = row.first;
  for (std::size_t first = 0; first < row.starts.size(); first += batch) {
    const auto starts = row.starts.subspan(first, std::min(batch, row.starts.size() - first));
    for (std::size_t p = 0; p < starts.size(); ++p) {
      const std::ptrdiff_t i = starts[p];
      State mean = frame_at(i).read(means, i);
      waves[p] = variables.waves(mean);
      for (int v = 0; v < n; ++v) unit[p][v] = square(variables.inverse_size(mean, v));
      store(row.shock + i, shock_among<Pack>(row.across.size(), [&](std::size_t j) {
              return around.read(i + row.across[j]);
            }));
    }
    for (std::size_t p = 0; p < starts.size(); ++p) {
      const std::ptrdiff_t i = starts[p];
      decompose_by(frame_at(i), waves[p], means.read(i), means.shifted(i), row.stencil, changes);
      cell[0] = row.first[0] + starts[p];
      reconstruction.apply(row.axis, cell, row.changes, unit[p].data(), n, row.values);
      row.limited[first + p] = compose_by(frame_at(i), waves[p], frame_at(i).read(means, i), values,
                                          row.points, states.shifted(i), n * row_pitch) < 1.0;
    }
  }
}

}  // namespace rankine
