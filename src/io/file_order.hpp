#pragma once

#include <cstdint>
#include <optional>

#include "mesh/mesh.hpp"
#include "parallel/exchange.hpp"

namespace rankine {

/// Puts items in the order of their keys, whichever ranks hold them: each rank gets one stretch of
/// that order, to write or read. Keys may repeat, and may have gaps. Every method is collective.
class FileOrder {
 public:
  explicit FileOrder(const std::vector<std::int64_t>& keys);

  std::int64_t first = 0, count = 0, total = 0;  ///< this rank's stretch, and all items

  /// The place of each of this rank's items in the order.
  std::vector<PetscInt> places;

  /// From rows for this rank's items to the rows of its stretch, and back.
  std::vector<double> to_file(std::span<const double> rows, int width);
  std::vector<double> from_file(std::span<const double> rows, int width);

 private:
  std::optional<Exchange> exchange_;
};

/// The order of a mesh's cells in files.
FileOrder file_order(const Mesh& mesh);

}  // namespace rankine
