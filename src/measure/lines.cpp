#include "measure/lines.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <map>
#include <numeric>

#include "mesh/geometry/bounds.hpp"
#include "parallel/mail.hpp"

namespace rankine {

namespace {

using Stretch = std::array<double, 2>;  ///< as shares of the line

/// Clips the line by each face (Cyrus and Beck 1978). A line in a face belongs to both cells.
Stretch clip(const Shape& shape, double size, const Point& from, const Point& along) {
  double enters = 0, leaves = 1;
  for (const auto& [middle, normal] : shape.face_planes()) {
    const double depth = dot(middle - from, normal), rate = dot(along, normal);
    if (std::abs(rate) < 1e-10 * norm(along)) {
      if (depth < -1e-9 * size) return {};
    } else if (rate > 0) {
      leaves = std::min(leaves, depth / rate);
    } else {
      enters = std::max(enters, depth / rate);
    }
  }
  return {enters, leaves};
}

/// A thin cell at a wall may bend by many times its thickness.
std::vector<Stretch> clip_curved(const Shape& shape, double size, const Point& from,
                                 const Point& along) {
  std::vector<double> ends = shape.face_hits(from, along);
  for (double& t : ends) t = std::clamp(t, 0.0, 1.0);
  for (const double t : {0, 1})
    if (shape.contains(from + t * along)) ends.push_back(t);
  std::ranges::sort(ends);
  std::vector<Stretch> stretches;
  for (std::size_t i = 1; i < ends.size(); ++i) {
    if ((ends[i] - ends[i - 1]) * norm(along) < 1e-6 * size ||
        !shape.contains(from + (ends[i - 1] + ends[i]) / 2 * along))
      continue;
    // A line that lies in a face hits it anywhere.
    if (!stretches.empty() && (ends[i - 1] - stretches.back()[1]) * norm(along) < 1e-5 * size)
      stretches.back()[1] = ends[i];
    else
      stretches.push_back({ends[i - 1], ends[i]});
  }
  return stretches;
}

}  // namespace

Line::Line(const Mesh& mesh, const Point& from, const Point& to) : from_(from), to_(to) {
  const Point along = to - from;
  for (int cell = 0; cell < mesh.owned; ++cell) {
    const Shape shape = mesh.shape(cell);
    const Bounds box = Bounds::of(shape);
    const double size = norm(box.upper - box.lower);
    if (norm(cross(shape.corners[0] - from, along)) > 1.01 * size * norm(along)) continue;
    for (const auto [enters, leaves] : shape.curves.empty()
                                           ? std::vector<Stretch>{clip(shape, size, from, along)}
                                           : clip_curved(shape, size, from, along))
      if ((leaves - enters) * norm(along) > 1e-9 * size)
        crossings_.push_back({mesh.key(cell), enters, leaves, cell});
  }
}

bool Line::misses_the_mesh() const { return reduce(std::ssize(crossings_), MPI_SUM) == 0; }

std::string Line::table(const std::vector<CellField>& fields) const {
  std::string text = "distance,x,y,z";
  std::size_t width = 0;
  for (const CellField& field : fields)
    for (int k = 0; k < field.width; ++k, ++width)
      text += ',' + field.name + (field.width == 3 ? std::string{'_', "xyz"[k]} : "");
  std::vector<double> values;
  for (const Crossing& crossing : crossings_)
    for (const CellField& field : fields)
      for (int k = 0; k < field.width; ++k)
        values.push_back(field.values[std::ptrdiff_t{crossing.cell} * field.width + k] + 0.0);
  values = gather_on_root(std::move(values));
  const std::vector<Crossing> all = gather_on_root(crossings_);

  // Of cells that share a stretch, the first in the files keeps it.
  std::vector<std::size_t> by_key(all.size());
  std::iota(by_key.begin(), by_key.end(), 0);
  std::ranges::stable_sort(by_key, {}, [&](std::size_t i) { return all[i].key; });
  std::map<double, std::size_t> by_end;
  for (const std::size_t i : by_key) {
    const double middle = (all[i].enters + all[i].leaves) / 2;
    if (const auto next = by_end.lower_bound(middle);
        next == by_end.end() || all[next->second].enters > middle)
      by_end.emplace(all[i].leaves, i);
  }
  for (const auto& [leaves, i] : by_end) {
    const Point way = (all[i].enters + leaves) / 2 * (to_ - from_);
    text += fmt::format("\n{},{},{}", norm(way), fmt::join(from_ + way + Point{}, ","),
                        fmt::join(std::span(values).subspan(i * width, width), ","));
  }
  return text + '\n';
}

}  // namespace rankine
