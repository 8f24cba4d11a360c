#include "parallel/mail.hpp"
#include <limits>
#include "rankine/error.hpp"

namespace rankine {

std::vector<std::int64_t> counts_to_receive(const std::vector<std::int64_t>& sent) {
  std::vector<std::int64_t> received(sent.size());
  check(
      MPI_Alltoall(sent.data(), 1, MPI_INT64_T, received.data(), 1, MPI_INT64_T, PETSC_COMM_WORLD));
  return received;
}

void swap_bytes(const std::vector<std::span<const std::byte>>& sent,
                const std::vector<std::span<std::byte>>& received, std::size_t piece) {
  std::vector<MPI_Request> requests;
  const auto start = [&](const auto& stretches, const auto& operation) {
    for (int rank = 0; rank < std::ssize(stretches); ++rank)
      for (std::size_t first = 0; first < stretches[rank].size(); first += piece)
        check(operation(&stretches[rank][first],
                        static_cast<int>(std::min(piece, stretches[rank].size() - first)), MPI_BYTE,
                        rank, 0, PETSC_COMM_WORLD, &requests.emplace_back()));
  };
  start(received, MPI_Irecv);
  start(sent, MPI_Isend);
  check(MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE));
}

std::string earliest(std::int64_t order, std::string message) {
  constexpr std::int64_t none = std::numeric_limits<std::int64_t>::max();
  if (message.empty()) order = none;
  const std::int64_t least = reduce(order, MPI_MIN);
  if (least != none)
    broadcast(message, static_cast<int>(reduce(order == least ? this_rank() : none, MPI_MIN)));
  return message;
}

void refuse_first(std::int64_t order, const std::string& message) {
  if (const std::string first = earliest(order, message); !first.empty()) throw InputError(first);
}

}  // namespace rankine
