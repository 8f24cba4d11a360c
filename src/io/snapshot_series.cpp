#include "io/snapshot_series.hpp"

#include <fmt/format.h>

#include <cstring>
#include <fstream>

#include "io/files.hpp"
#include "rankine/error.hpp"

namespace rankine {
namespace {

/// ParaView knows the first from 5.12 on, and before that only the second.
constexpr std::array series_names{"solution.vtkhdf.series", "solution.hdf.series"};
constexpr const char* series_end = "\n]}\n";

std::string entry_of(const SnapshotSeries::File& file) {
  return fmt::format("\n {{\"name\": \"{}\", \"time\": {}}}", file.name, file.time);
}

}  // namespace

void SnapshotSeries::write(const std::vector<File>& files) {
  std::string text = R"({"file-series-version": "1.0", "files": [)";
  for (const File& file : files) text += (&file == files.data() ? "" : ",") + entry_of(file);
  for (const char* name : series_names) write_text(folder_ / name, text + series_end);
  listed_bytes_ = files.empty() ? 0 : text.size();
}

void SnapshotSeries::add(const File& file) {
  if (listed_bytes_ == 0) return write({file});
  const std::string entry = ',' + entry_of(file);
  for (const char* name : series_names) {
    std::fstream stream(folder_ / name, std::ios::in | std::ios::out | std::ios::binary);
    if (!stream) continue;  // The user has removed it.
    stream.seekp(static_cast<std::streamoff>(listed_bytes_)) << entry << series_end << std::flush;
    if (!stream)
      throw RunError(
          fmt::format("cannot write {}: {}", (folder_ / name).string(), std::strerror(errno)));
  }
  listed_bytes_ += entry.size();
}

}  // namespace rankine
