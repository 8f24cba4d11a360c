#pragma once

#include "measure/statistics.hpp"
#include "space/discretization.hpp"

namespace rankine {

/// A table's columns, each with its name.
using NamedColumns = std::vector<std::pair<std::string, std::vector<double>>>;

/// Statistics averaged over some axes of a box, with a row for each index along the others. Every
/// method is collective, and gives the same bits on any rank count.
class Profile {
 public:
  Profile(const Discretization& space, const std::array<bool, 3>& averaged);

  /// As a CSV file's text, on rank 0. The statistics lie between those two times.
  std::string table(const Statistics& statistics, const std::array<double, 2>& times) const;

 private:
  using OfCell = std::function<double(int)>;
  /// Over each row's cells, times their volumes.
  std::vector<double> integrals(const OfCell& value) const;
  void add_moments(const Statistics& statistics, Statistics::Average average,
                   NamedColumns& columns) const;

  const Discretization& space_;
  std::vector<int> axes_;  ///< that are left
  std::int64_t row_count_ = 1;
  std::vector<std::int64_t> rows_;  ///< of the cells
  std::vector<double> volumes_;
  NamedColumns coordinates_;
};

}  // namespace rankine
