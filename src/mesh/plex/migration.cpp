#include "mesh/plex/migration.hpp"
#include "parallel/mail.hpp"
#include "parallel/packing.hpp"

namespace rankine {

namespace {

template <class Archive>
void transfer(Archive& archive, LooseCell& loose) {
  MeshCell& cell = loose.cell;
  transfer_values(archive, cell.key, cell.shape.type);
  transfer_lists(archive, cell.shape.corners, cell.shape.curves, cell.vertices, cell.across,
                 cell.aliases, cell.shifts, cell.corner_turns, loose.neighbours);
}

}  // namespace

void migrate(const std::vector<Dealt>& cells, std::int64_t first,
             const std::function<LooseCell(int)>& give,
             const std::function<void(LooseCell)>& take) {
  // Cells that stay are not packed.
  const int here = this_rank();
  Parcels<std::int64_t> orders(rank_count());
  for (const Dealt& cell : cells)
    if (cell.rank != here) orders[cell.rank].push_back(cell.number);
  std::vector<std::int64_t> counts;
  const std::vector<std::int64_t> ordered = deliver(std::move(orders), &counts);
  Parcels<std::byte> parcels(rank_count());
  auto number = ordered.begin();
  for (std::size_t rank = 0; rank < parcels.size(); ++rank) {
    Packer packer{parcels[rank]};
    for (auto left = counts[rank]; left > 0; --left) {
      LooseCell cell = give(static_cast<int>(*number++ - first));
      transfer(packer, cell);
    }
  }
  const std::vector<std::byte> bytes = deliver(std::move(parcels));
  Unpacker unpacker{bytes.data()};
  for (const Dealt& dealt : cells) {
    LooseCell cell =
        dealt.rank == here ? give(static_cast<int>(dealt.number - first)) : LooseCell{};
    if (dealt.rank != here) transfer(unpacker, cell);
    take(std::move(cell));
  }
}

}  // namespace rankine
