#include "io/time_series.hpp"

#include <fmt/format.h>

#include <cstring>

#include "io/files.hpp"
#include "parallel/collective.hpp"
#include "parallel/messages.hpp"
#include "text/spelling.hpp"

namespace rankine {

TimeSeries::TimeSeries(std::filesystem::path path, const std::vector<std::string>& columns,
                       std::int64_t first_step, bool is_redefined)
    : path_(std::move(path)) {
  on_root([&] {
    const std::string header = "step," + joined(columns, ",");
    std::ifstream earlier(path_);
    std::string old_header, line;
    std::uintmax_t kept = 0;
    std::int64_t next_step = 0;
    std::getline(earlier, old_header);
    // A run that was killed may have left half a row, which has no line end.
    while (std::getline(earlier, line) && !earlier.eof()) {
      const std::int64_t step = std::strtoll(line.c_str(), nullptr, 10);
      if (step >= first_step) break;
      kept += line.size() + 1;
      next_step = step + 1;
    }
    if (kept > 0 && next_step < first_step)
      note(fmt::format("{} lacks the steps from {} to {}, which the earlier run did not write",
                       path_.filename().string(), next_step, first_step - 1));
    if (kept > 0) std::filesystem::resize_file(path_, old_header.size() + 1 + kept);
    const bool goes_on = kept > 0 && old_header == header && !is_redefined;
    if (kept > 0 && !goes_on) {
      const auto aside =
          std::filesystem::path(path_).replace_extension(fmt::format(".before-{}.csv", first_step));
      std::filesystem::rename(path_, aside);
      note(fmt::format("the case has changed what {} holds, so its earlier rows are now in {}",
                       path_.filename().string(), aside.filename().string()));
    }
    if (!goes_on) write_text(path_, header + '\n');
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

std::string TimeSeries::flush() {
  if (this_rank() == 0 && good() && !file_.flush()) error_ = errno;
  std::string fault = good() ? "" : "cannot write " + path_.string() + ": " + std::strerror(error_);
  broadcast(fault);
  return fault;
}

}  // namespace rankine
