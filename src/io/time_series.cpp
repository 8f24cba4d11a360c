#include "io/time_series.hpp"

#include <fmt/format.h>

#include <cstring>

#include "io/files.hpp"
#include "parallel/collective.hpp"
#include "rankine/error.hpp"
#include "text/spelling.hpp"

namespace rankine {

TimeSeries::TimeSeries(std::filesystem::path path, const std::vector<std::string>& columns,
                       std::int64_t first_step)
    : path_(std::move(path)) {
  on_root([&] {
    std::ifstream earlier(path_);
    std::string line;
    if (std::getline(earlier, line) && line == "step," + joined(columns, ",")) {
      // A run that was killed may have left half a row, which has no line end.
      std::uintmax_t kept = line.size() + 1;
      while (std::getline(earlier, line) && !earlier.eof() &&
             std::strtoll(line.c_str(), nullptr, 10) < first_step)
        kept += line.size() + 1;
      std::filesystem::resize_file(path_, kept);
    } else {
      // Rows with other columns, as of other probes, stay under another name.
      if (earlier.is_open())
        std::filesystem::rename(path_, std::filesystem::path(path_).replace_extension(
                                           fmt::format(".before-{}.csv", first_step)));
      write_text(path_, "step," + joined(columns, ",") + '\n');
    }
    file_.open(path_, std::ios::app);
  });
}

void TimeSeries::add(std::int64_t step, std::span<const double> values) {
  if (this_rank() != 0 || !good()) return;
  fmt::memory_buffer row;
  fmt::format_to(std::back_inserter(row), "{}", step);
  for (const double value : values) fmt::format_to(std::back_inserter(row), ",{}", value + 0.0);
  row.push_back('\n');
  if (!file_.write(row.data(), static_cast<std::streamsize>(row.size()))) error_ = errno;
}

void TimeSeries::flush() {
  on_root([&] {
    if (good() && !file_.flush()) error_ = errno;
    if (!good()) throw RunError("cannot write " + path_.string() + ": " + std::strerror(error_));
  });
}

}  // namespace rankine
