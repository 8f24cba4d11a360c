#include "mesh/box/box_cuts.hpp"
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <petscdmda.h>
#include <numeric>
#include "parallel/mail.hpp"
#include "rankine/error.hpp"

namespace rankine {

namespace {

constexpr int least_width = 3;

/// The ranks along each axis that make the least halo. Cuts across x count more: they shorten the
/// rows that the kernels run along.
Index3 arrange_ranks(const MeshOptions& mesh, int count) {
  Index3 best{}, most{};
  double least_cost = HUGE_VAL;
  for (int k = 0; k < 3; ++k) most[k] = std::max(1, mesh.cells[k] / least_width);
  for (int x = 1; x <= std::min(count, most[0]); ++x)
    for (int y = 1; x * y <= count && y <= most[1]; ++y) {
      const int z = count / (x * y);
      const double cost =
          6.0 * (x - 1) / mesh.cells[0] + (y - 1.0) / mesh.cells[1] + (z - 1.0) / mesh.cells[2];
      if (x * y * z != count || z > most[2] || cost >= least_cost) continue;
      best = {x, y, z};
      least_cost = cost;
    }
  if (best[0] == 0)
    throw InputError(fmt::format(
        "{}: {} cells cannot be split over {} ranks, since each rank needs {} cells along every "
        "axis that is cut. Use fewer ranks or more cells",
        mesh.origin, fmt::join(std::span(mesh.cells.data(), mesh.dimension), " x "), count,
        least_width));
  return best;
}

}  // namespace

BoxCuts::BoxCuts(const MeshOptions& mesh) : ranks(arrange_ranks(mesh, rank_count())) {
  const Index3& n = mesh.cells;
  Owned<DM, DMDestroy> dmda;
  check(DMDACreate3d(PETSC_COMM_WORLD, DM_BOUNDARY_NONE, DM_BOUNDARY_NONE, DM_BOUNDARY_NONE,
                     DMDA_STENCIL_BOX, n[0], n[1], n[2], ranks[0], ranks[1], ranks[2], 1, 0,
                     nullptr, nullptr, nullptr, dmda.out()));
  check(DMSetUp(dmda));
  std::array<PetscInt, 3> start{}, size{};
  check(DMDAGetCorners(dmda, &start[0], &start[1], &start[2], &size[0], &size[1], &size[2]));
  IndexBox mine{};
  for (int k = 0; k < 3; ++k) {
    mine.lower[k] = static_cast<int>(start[k]);
    mine.upper[k] = static_cast<int>(start[k] + size[k]);
  }
  blocks = gather_on_all(std::vector{mine});
}

int BoxCuts::owner(const Index3& cell) const {
  int rank = 0;
  for (int k = 2; k >= 0; --k)
    while (cell[k] >= blocks[rank].upper[k]) rank += stride(k);
  return rank;
}

void BoxCuts::balance(std::span<const double> work) {
  const IndexBox mine = blocks[this_rank()];
  const Index3 cells = blocks.back().upper;
  for (int axis = 2; axis >= 0; --axis) {
    if (ranks[axis] == 1) continue;
    // A group is the ranks of one slab or bar. The later axes have their new cuts already.
    const int group = stride(axis + 1), length = cells[axis];
    std::vector<double> profiles(blocks.size() / group * length);
    mine.flattened(0).for_each([&](Index3 cell) {
      const double* next = &work[mine.position(cell)];
      double* profile = &profiles[static_cast<std::size_t>(owner(cell) / group) * length];
      for (; cell[0] < mine.upper[0]; ++cell[0]) profile[cell[axis]] += *next++;
    });
    reduce(profiles, MPI_SUM);
    for (std::size_t first = 0; first < blocks.size(); first += group) {
      const std::vector<int> cuts = cut_line(
          std::span(profiles).subspan(first / group * length, length), ranks[axis], least_width);
      for (int i = 0; i < group; ++i) {
        blocks[first + i].lower[axis] = cuts[i / stride(axis)];
        blocks[first + i].upper[axis] = cuts[i / stride(axis) + 1];
      }
    }
  }
  // A sum need not have the same bits on every rank, but the cuts must.
  blocks = gather_on_all(this_rank() == 0 ? blocks : std::vector<IndexBox>{});
}

std::vector<int> cut_line(std::span<const double> work, int parts, int least) {
  const int length = static_cast<int>(work.size());
  std::vector<double> before(length + 1);
  std::partial_sum(work.begin(), work.end(), before.begin() + 1);
  std::vector<int> cuts(parts + 1);
  // Each stretch in turn takes all that it may. Bisection finds the least limit that serves.
  const auto fits = [&](double limit) {
    bool all_fit = true;
    for (int part = 1; part <= parts; ++part) {
      const double most = before[cuts[part - 1]] + limit;
      const int end = static_cast<int>(std::ranges::upper_bound(before, most) - before.begin()) - 1;
      cuts[part] = part == parts
                       ? length
                       : std::clamp(end, cuts[part - 1] + least, length - (parts - part) * least);
      all_fit = all_fit && before[cuts[part]] <= most;
    }
    return all_fit;
  };
  double low = 0, high = before.back();
  for (int i = 0; i < 30; ++i) {
    const double middle = (low + high) / 2;
    (fits(middle) ? high : low) = middle;
  }
  fits(high);
  return cuts;
}

}  // namespace rankine
