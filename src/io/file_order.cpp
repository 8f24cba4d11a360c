#include "io/file_order.hpp"

#include <algorithm>

#include "parallel/collective.hpp"

namespace rankine {

FileOrder::FileOrder(const std::vector<std::int64_t>& keys) : places(keys.begin(), keys.end()) {
  // Each rank takes a range of keys, learns which occur, and numbers those.
  const std::int64_t range = 1 + reduce(keys.empty() ? -1 : std::ranges::max(keys), MPI_MAX);
  const auto mine = static_cast<int>(range * (this_rank() + 1) / rank_count() -
                                     range * this_rank() / rank_count());
  {
    Exchange by_key(mine, places);
    std::vector<double> numbers(mine);
    by_key.send(std::vector<double>(keys.size(), 1).data(), 1, numbers.data());
    count = std::ranges::count(numbers, 1.0);
    first = sum_below(count);
    total = reduce(count, MPI_SUM);
    auto next = static_cast<double>(first);
    for (double& number : numbers) number = std::exchange(next, next + number);
    std::ranges::transform(by_key.fetch(numbers, 1), places.begin(),
                           [](double x) { return static_cast<PetscInt>(x); });
  }
  exchange_.emplace(static_cast<int>(count), places);
}

/// A column at a time, since PetscSF keeps two buffers for each width that it has sent.
std::vector<double> FileOrder::to_file(std::span<const double> rows, int width) {
  std::vector<double> stretch(count * width), sent(places.size()), received(count);
  for (int k = 0; k < width; ++k) {
    // The sign of a zero depends on the pack it was in.
    for (std::size_t i = 0; i < sent.size(); ++i) sent[i] = rows[i * width + k] + 0.0;
    exchange_->send(sent.data(), 1, received.data());
    for (std::int64_t i = 0; i < count; ++i) stretch[i * width + k] = received[i];
  }
  return stretch;
}

std::vector<double> FileOrder::from_file(std::span<const double> rows, int width) {
  return exchange_->fetch(rows, width);
}

FileOrder file_order(const Mesh& mesh) {
  std::vector<std::int64_t> keys(mesh.owned);
  for (int cell = 0; cell < mesh.owned; ++cell) keys[cell] = mesh.key(cell);
  return FileOrder(keys);
}

}  // namespace rankine
