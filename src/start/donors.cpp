#include "start/donors.hpp"

#include "parallel/directory.hpp"
#include "parallel/packing.hpp"

namespace rankine {
namespace {

using Numbers = std::vector<std::int64_t>;

/// A relation between numbers, spread over the ranks. Every method is collective.
class Links {
 public:
  struct Link {
    std::int64_t from, to;
  };

  explicit Links(std::vector<Link> links)
      : homes_(links, &Link::from),
        links_(deliver(std::move(links), [&](const Link& link) { return homes_(link.from); })) {
    std::ranges::sort(links_, {}, &Link::from);
  }

  /// All that these lead to, in rising order.
  Numbers follow(Numbers starts) const {
    Numbers counts;
    const Numbers asked = deliver(std::move(starts), homes_, &counts);
    Parcels<std::int64_t> parcels(counts.size());
    auto from = asked.begin();
    for (std::size_t rank = 0; rank < counts.size(); ++rank) {
      for (auto left = counts[rank]; left > 0; --left)
        for (const Link& link : std::ranges::equal_range(links_, *from++, {}, &Link::from))
          parcels[rank].push_back(link.to);
      parcels[rank] = distinct(std::move(parcels[rank]));
    }
    return distinct(deliver(std::move(parcels)));
  }

 private:
  Homes<std::int64_t> homes_;
  std::vector<Link> links_;
};

Numbers reaching(const std::vector<OldCell>& slice, std::int64_t first,
                 const std::vector<Bounds>& regions) {
  const BoundsTree tree(gather_on_all(regions));
  const std::vector<int> ranks = gather_on_all(std::vector(regions.size(), this_rank()));
  Parcels<std::int64_t> parcels(rank_count());
  for (std::int64_t number = first; const OldCell& cell : slice) {
    for (const int region : tree.meeting(Bounds::of(cell.shape).grown(reach_of(cell.shape))))
      if (Numbers& parcel = parcels[ranks[region]]; parcel.empty() || parcel.back() != number)
        parcel.push_back(number);
    ++number;
  }
  return deliver(std::move(parcels));
}

void add_layers(Numbers& wanted, const std::vector<OldCell>& slice, std::int64_t first,
                int layers) {
  std::vector<Links::Link> links;
  for (std::size_t cell = 0; cell < slice.size(); ++cell)
    for (const std::int64_t vertex : slice[cell].vertices)
      links.push_back({first + static_cast<std::int64_t>(cell), vertex});
  const Links vertices(links);
  for (Links::Link& link : links) std::swap(link.from, link.to);
  const Links cells(std::move(links));
  for (Numbers front = wanted; layers > 0; --layers) {
    const Numbers around = cells.follow(vertices.follow(std::exchange(front, {})));
    std::ranges::set_difference(around, wanted, std::back_inserter(front));
    std::ranges::inplace_merge(wanted, wanted.insert(wanted.end(), front.begin(), front.end()));
  }
}

template <class Archive>
void transfer(Archive& archive, OldCell& cell) {
  transfer_values(archive, cell.shape.type, cell.shape.revolved, cell.point);
  transfer_lists(archive, cell.shape.corners, cell.shape.curves, cell.vertices, cell.conserved);
}

}  // namespace

std::vector<OldCell> fetch_donors(std::vector<OldCell> slice, const std::vector<Bounds>& regions,
                                  int layers) {
  if (rank_count() == 1) return slice;
  const std::int64_t first = sum_below(std::ssize(slice));
  Numbers wanted = reaching(slice, first, regions);
  add_layers(wanted, slice, first, layers);

  const Numbers ends = gather_on_all(Numbers{first + std::ssize(slice)});
  std::vector<OldCell> donors(wanted.size());
  Numbers counts;
  const Numbers asked = deliver(
      std::move(wanted),
      [&](std::int64_t number) { return std::ranges::upper_bound(ends, number) - ends.begin(); },
      &counts);
  Parcels<std::byte> parcels(counts.size());
  auto number = asked.begin();
  for (std::size_t rank = 0; rank < counts.size(); ++rank) {
    Packer packer{parcels[rank]};
    for (auto left = counts[rank]; left > 0; --left) transfer(packer, slice[*number++ - first]);
  }
  slice = std::vector<OldCell>();
  const std::vector<std::byte> bytes = deliver(std::move(parcels));
  Unpacker unpacker{bytes.data()};
  for (OldCell& cell : donors) transfer(unpacker, cell);
  return donors;
}

}  // namespace rankine
