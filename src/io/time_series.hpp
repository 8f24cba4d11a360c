#pragma once

#include <cstdint>
#include <filesystem>
#include <fstream>
#include <span>
#include <string>
#include <vector>

namespace rankine {

/// A CSV file with a row for each step. Rank 0 writes it.
class TimeSeries {
 public:
  /// Keeps the rows of an earlier run that come before `first_step`: in a file of their own if
  /// their columns are others, or if what those measure `is_redefined`. Collective.
  TimeSeries(std::filesystem::path path, const std::vector<std::string>& columns,
             std::int64_t first_step, bool is_redefined);

  void add(std::int64_t step, std::span<const double> values);
  /// False once a row could not be written; flush() then says why.
  bool good() const { return error_ == 0; }
  /// Returns what went wrong, if anything. Collective.
  std::string flush();

 private:
  std::filesystem::path path_;
  std::ofstream file_;
  int error_ = 0;
};

}  // namespace rankine
