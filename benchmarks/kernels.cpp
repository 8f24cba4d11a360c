// Times the solver's kernels on data in the cache, beside the core's peak rates of arithmetic and
// of reading memory. Each reports its flops or bytes per call; roofline.py makes the table.

#include <benchmark/benchmark.h>

#include "app/commands.hpp"
#include "app/simulation.hpp"
#include "flop_count.hpp"
#include "math/arena.hpp"
#include "rankine/equations/euler.hpp"
#include "rankine/riemann/fluxes.hpp"
#include "rankine/weno/line/weno_ao.hpp"
#include "rankine/weno/tensor.hpp"
#include "space/box/reconstruction.hpp"

namespace rankine {
namespace {

template <class Kernel>
void time_kernel(benchmark::State& state, int flops_per_lane, const Kernel& kernel) {
  for ([[maybe_unused]] auto turn : state) {
    kernel();
    benchmark::ClobberMemory();
  }
  state.counters["flops"] = flops_per_lane * lanes;
}

void peak_arithmetic(benchmark::State& state) {
  constexpr int chains = 12, length = 200;
  AlignedVector<Pack> memory(chains + 1, Pack(0.5));
  benchmark::DoNotOptimize(memory.data());
  time_kernel(state, 2 * chains * length, [&] {
    std::array<Pack, chains> sums;
    Pack half = memory[chains];
    unrolled<chains>([&](int k) { sums[k] = memory[k]; });
    for (int i = 0; i < length; ++i)
      unrolled<chains>([&](int k) { sums[k] = madd(sums[k], half, half); });
    unrolled<chains>([&](int k) { memory[k] = sums[k]; });
  });
}

void peak_reading(benchmark::State& state) {
  static Arena arena;
  static const std::span<Pack> packs = arena.take((std::size_t{256} << 20) / sizeof(Pack), Pack(1));
  for ([[maybe_unused]] auto turn : state) {
    Pack sum(0.0);
    for (const Pack& pack : packs) sum += pack;
    benchmark::DoNotOptimize(doubles(&sum)[0]);
  }
  state.counters["bytes"] = static_cast<double>(packs.size_bytes());
}

/// The default schemes for a gas in D dimensions, and a pack of its cells.
template <int D>
struct Gas {
  static constexpr int size = D + 2, stencil = integer_power(5, D);
  static constexpr int pitch = 3 * lanes;
  using State = typename Euler<D>::template State<Counted>;

  Simulation simulation{read_case(D == 2 ? "density-wave" : "density-wave-3d", {"mesh.cells=8"},
                                  data_folder() / "cases")};
  const SchemeOptions& scheme = simulation.setup.problem.scheme;
  const BoxMesh& box = dynamic_cast<const BoxMesh&>(*simulation.mesh);
  const Law& law = *simulation.setup.problem.law;
  const SchemeSettings& settings = simulation.space->settings();
  AlignedVector<double> rows = AlignedVector<double>(size * (stencil / 5 * pitch + lanes));
  AlignedVector<Pack> changes = AlignedVector<Pack>(size * stencil), values = changes;
  PackSource cells{&rows[lanes], stencil / 5 * pitch + lanes};
  std::vector<std::ptrdiff_t> offsets;
  CellBasis basis;

  Gas() {
    for (std::size_t i = 0; i < rows.size(); ++i)
      rows[i] = (i < rows.size() / size * (size - 1) ? 1 : 5) + 0.1 * std::sin(i);
    for (int j = 0; j < stencil; ++j) offsets.push_back(j / 5 * pitch + j % 5 - 2);
    for (int v = 0; v < size; ++v) basis.mean[v] = load(cells.at(v));
    basis.direction = Direction::along(0);
    law.characteristics->find_waves(settings.reconstruction, basis);
    project();
  }
  void project() {
    law.characteristics->decompose(settings.reconstruction, basis, cells, offsets, basis.mean,
                                   changes.data());
  }
};

template <int D>
void projection(benchmark::State& state) {
  Gas<D> gas;
  const typename Euler<D>::template Waves<Counted> waves;
  const int each = gas.size + Counted::flops(waves.amplitudes(typename Gas<D>::State()));
  time_kernel(state, gas.stencil * each, [&] { gas.project(); });
}

template <int D>
void swenoz_ao(benchmark::State& state) {
  Gas<D> gas;
  const auto kernel =
      uniform_tensor<Weighting::swenoz>(gas.scheme, gas.box, [](double width) { return width; });
  Pack roughness(1.0);
  const std::array<Counted, Gas<D>::stencil> data;
  const auto weights = effective_weights<Weighting::swenoz>(
      simple_indicators<D>(data.data()), Counted(), TensorParameters<D>(), Counted());
  time_kernel(state, gas.size * Counted::flops(face_values<D>(data.data(), weights)), [&] {
    kernel->apply(0, {}, gas.changes.data(), gas.basis.sigma_scale.data(), roughness, gas.size,
                  gas.values.data());
  });
}

template <int D>
void hllc_flux(benchmark::State& state) {
  Gas<D> gas;
  constexpr int packs = 12;
  for (int i = 0; i < 2 * packs * gas.size * lanes; ++i)
    doubles(gas.changes.data())[i] = (i / (2 * packs * lanes) < D + 1 ? 1 : 5) + 0.1 * std::sin(i);
  const FacePoints face{.packs = packs,
                        .left = by_component(gas.changes.data(), 2 * packs),
                        .right = by_component(gas.changes.data() + packs, 2 * packs),
                        .axis = 0};
  const typename Gas<D>::State left, right;
  time_kernel(state, packs * Counted::flops(hllc(Euler<D>(), left, right, Face<Counted>())), [&] {
    gas.law.face_flux->flux(gas.settings.flux, face, by_component(gas.values.data(), packs));
  });
}

void weno_o(benchmark::State& state) {
  constexpr int lines = UpwindReconstruction::most_lines;
  Gas<3> gas;
  SchemeOptions scheme = gas.scheme;
  scheme.reconstruction = &reconstruction_named("weno-o");
  const auto kernel =
      scheme.reconstruction->upwind(scheme, gas.box, [](double width) { return width; });
  const std::array<Counted, 4> steps;
  const std::array value{line_value(
      WenoO(), steps.data(), Counted(UpwindReconstruction::sigma_scale), LinePoint::at(0.5))};
  time_kernel(state, lines * Counted::flops(value),
              [&] { kernel->upper_values(gas.changes.data(), nullptr, lines, gas.values.data()); });
}

BENCHMARK(peak_arithmetic);
BENCHMARK(peak_reading);
BENCHMARK(projection<2>)->Name("projection, 2D");
BENCHMARK(projection<3>)->Name("projection, 3D");
BENCHMARK(swenoz_ao<2>)->Name("swenoz-ao, 2D");
BENCHMARK(swenoz_ao<3>)->Name("swenoz-ao, 3D");
BENCHMARK(hllc_flux<2>)->Name("hllc, 2D");
BENCHMARK(hllc_flux<3>)->Name("hllc, 3D");
BENCHMARK(weno_o)->Name("weno-o");

}  // namespace
}  // namespace rankine

int main(int argc, char** argv) {
  const rankine::Session session(1, argv);
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
  benchmark::Shutdown();
}
