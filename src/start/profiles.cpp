#include "start/profiles.hpp"

#include "mesh/geometry/moments.hpp"

namespace rankine {
namespace {

/// Data are smooth if a quadratic leaves less than this share of their variation unexplained.
constexpr double smooth_misfit = 0.1;
/// A field's relative variation is minor below this share of the greatest.
constexpr double minor_share = 0.1;
/// Shares of a field's size: what single precision may have blurred, and the rounding error.
constexpr double noise = 1e-6, rounding = 1e-13;
/// A stencil grows until it has so many cells for each coefficient.
constexpr double surplus = 1.25;
constexpr std::size_t most_remembered = 1U << 16U, most_fits = 1U << 10U;

Components difference(Components a, const Components& b) {
  for (int v = 0; v < b.reached(); ++v) a[v] -= b[v];
  return a;
}

}  // namespace

Profiles::Profiles(const StoredFlow& flow, const Physics& physics, int dimension, int degree,
                   const Components& sizes)
    : cells_(flow.cells),
      pointwise_(flow.pointwise),
      physics_(physics),
      basis_(dimension, degree),
      sizes_(sizes),
      taken_(cells_.size()) {
  for (int number = 0; const OldCell& cell : cells_) {
    fills_box_.push_back(boxes_.emplace_back(Bounds::of(cell.shape)).is_filled_by(cell.shape));
    std::ranges::copy(physics.primitive(cell.state()).first(physics.layout.size),
                      std::back_inserter(primitives_));
    first_corner_.push_back(around_.size());
    for (const std::int64_t vertex : cell.vertices) around_.emplace_back(vertex, number);
    ++number;
  }
  std::ranges::sort(around_);
  for (const OldCell& cell : cells_)
    for (const std::int64_t vertex : cell.vertices)
      first_around_.push_back(std::ranges::lower_bound(around_, std::pair(vertex, 0)) -
                              around_.begin());
}

const std::vector<VolumePoint>& Profiles::samples(int cell) {
  std::vector<VolumePoint>& points = samples_[cell];
  if (points.empty())
    points = pointwise_ ? std::vector<VolumePoint>{{cells_[cell].point, 1}}
             : fills_box_[cell] && !cells_[cell].shape.revolved
                 ? boxes_[cell].samples(basis_.dimension, point_count())
                 : cells_[cell].shape.quadrature(point_count());
  return points;
}

/// Keeps `members` in the file's order, so that no partition changes a sum over them.
void Profiles::add_layer(int cell, std::vector<int>& members) {
  members.push_back(cell);
  for (const int member : members) taken_[member] = true;
  for (const int member : std::vector(members))
    for (std::size_t corner = first_corner_[member]; const auto vertex : cells_[member].vertices)
      for (auto i = first_around_[corner++]; i < around_.size() && around_[i].first == vertex; ++i)
        if (const int other = around_[i].second; !taken_[other]) {
          taken_[other] = true;
          members.push_back(other);
        }
  for (const int member : members) taken_[member] = false;
  std::erase(members, cell);
  std::ranges::sort(members);
}

LocalFrame Profiles::frame_of(int cell) const {
  const OldCell& old = cells_[cell];
  if (!fills_box_[cell]) return cell_frame(old.shape.corners, old.point, basis_.dimension);
  LocalFrame frame{old.point, {}};
  for (int k = 0; k < basis_.dimension; ++k)
    frame.axes[k][k] = 1 / (boxes_[cell].upper[k] - boxes_[cell].lower[k]);
  return frame;
}

GradedFit Profiles::fit_any(const Profile& profile, const std::vector<int>& members) {
  Matrix means(static_cast<int>(members.size()), basis_.size());
  for (int j = 0; j < means.rows; ++j) {
    const std::vector<double> row = monomial_means(basis_, profile.frame, samples(members[j]));
    for (int a = 0; a < means.columns; ++a) means(j, a) = row[a] - profile.means[a];
  }
  return {means, basis_.dimension};
}

/// Null unless all the cells are boxes. Their outlines in the cell's frame are rounded, so that
/// equal stencils are found to be equal.
const GradedFit* Profiles::fit_boxes(int cell, const LocalFrame& frame,
                                     const std::vector<int>& members) {
  if (cells_[cell].shape.revolved || !fills_box_[cell] ||
      !std::ranges::all_of(members, [&](int member) { return fills_its_box(member); }))
    return nullptr;
  const auto outline = [&](int member) {
    const Bounds box = pointwise_ ? Bounds::of(cells_[member].point) : boxes_[member];
    Bounds local{frame(box.lower), frame(box.upper)};
    for (Point* corner : {&local.lower, &local.upper})
      for (double& x : *corner) x = std::nearbyint(x * 0x1p32) / 0x1p32 + 0.0;
    return local;
  };
  std::vector<Bounds> outlines(members.size());
  std::ranges::transform(members, outlines.begin(), outline);
  std::string key(reinterpret_cast<const char*>(outlines.data()), outlines.size() * sizeof(Bounds));
  if (const auto known = fits_.find(key); known != fits_.end()) return &known->second;

  const LocalFrame unit{{}, {Point{1, 0, 0}, Point{0, 1, 0}, Point{0, 0, 1}}};
  const auto means_over = [&](const Bounds& box) {
    return monomial_means(basis_, unit,
                          box.samples(basis_.dimension, pointwise_ ? 1 : point_count()));
  };
  const std::vector<double> own = means_over(outline(cell));
  Matrix means(static_cast<int>(members.size()), basis_.size());
  for (int j = 0; j < means.rows; ++j) {
    const std::vector<double> row = means_over(outlines[j]);
    for (int a = 0; a < means.columns; ++a) means(j, a) = row[a] - own[a];
  }
  if (fits_.size() >= most_fits) fits_.clear();
  return &fits_.try_emplace(std::move(key), means, basis_.dimension).first->second;
}

/// That of the nearest cells' primitive fields. It is wider for a field that is smooth, or that
/// hardly varies beside the others, as the pressure in a shear layer.
Profiles::Range Profiles::allowed_range(int cell, const std::vector<int>& nearest,
                                        const std::vector<int>& members,
                                        const GradedFit& fit) const {
  const StateLayout& layout = physics_.layout;
  const Components own = primitive(cell);
  std::vector<Components> changes;
  changes.reserve(members.size());
  for (const int member : members) changes.push_back(difference(primitive(member), own));
  const Components misfit = fit.misfit(changes, monomial_count(basis_.dimension, 2));

  Range range{own, own};
  Components variation{}, size{}, share{}, faster = own, slower = own;
  for (int v = 0; v < layout.size; ++v) {
    for (const Components& change : changes) variation[v] = max(variation[v], abs(change[v]));
    for (const int member : nearest) {
      range.least[v] =
          min(range.least[v], primitives_[static_cast<std::size_t>(member) * layout.size + v]);
      range.greatest[v] =
          max(range.greatest[v], primitives_[static_cast<std::size_t>(member) * layout.size + v]);
    }
    size[v] = layout.positive[v] && own[v] > 0 ? own[v] : sizes_[v];
    if (variation[v] > 0) share[v] = variation[v] / (size[v] + variation[v]);
    if (!layout.in_vector(v)) continue;
    faster[v] = range.greatest[v];
    slower[v] = range.least[v];
  }
  // The pressure of an average includes the kinetic energy that the averaging has lost.
  const Components fast = physics_.conserved(faster), slow = physics_.conserved(slower);
  Components mixed{};
  for (int v = 0; v < layout.size; ++v) mixed[v] = (fast[v] + slow[v]) / 2;
  const Components heating = difference(physics_.primitive(mixed), own);

  for (int v = 0; v < layout.size; ++v) {
    const bool is_free = misfit[v] < smooth_misfit || variation[v] < noise * size[v] ||
                         share[v] < minor_share * std::ranges::max(share.first(layout.size));
    const double margin =
        is_free ? variation[v] + noise * size[v] + (layout.in_vector(v) ? 0 : abs(heating[v]))
                : rounding * size[v];
    range.least[v] -= margin;
    range.greatest[v] += margin;
  }
  return range;
}

Components Profiles::state_at(int cell, const Profile& profile,
                              std::span<const double> monomials) const {
  Components change{};
  const int size = physics_.layout.size;
  for (std::size_t a = 0; a * size < profile.coefficients.size(); ++a)
    for (int v = 0; v < size; ++v)
      change[v] += (profile.means[a] - monomials[a]) * profile.coefficients[a * size + v];
  return difference(cells_[cell].state(), change);
}

/// At the cell's corners and Gauss points.
bool Profiles::stays_within(const Range& range, int cell, const Profile& profile) const {
  std::vector<double> monomials(basis_.size());
  const auto is_sound = [&](const Point& x) {
    basis_.evaluate(profile.frame(x).data(), monomials.data());
    const Components state = state_at(cell, profile, monomials);
    if (!physics_.admissible(state)) return false;
    const Components fields = physics_.primitive(state);
    for (int v = 0; v < physics_.layout.size; ++v)
      if (fields[v] < range.least[v] || fields[v] > range.greatest[v]) return false;
    return true;
  };
  return std::ranges::all_of(cells_[cell].shape.corners, is_sound) &&
         std::ranges::all_of(samples_.at(cell), is_sound, &VolumePoint::position);
}

Profiles::Profile Profiles::make_profile(int cell) {
  if (samples_.size() >= most_remembered) samples_.clear();
  Profile profile{frame_of(cell), {}, {}};
  profile.means = monomial_means(basis_, profile.frame, samples(cell));

  std::vector<int> members, nearest;
  std::optional<GradedFit> own_fit;
  const GradedFit* fit = nullptr;
  for (int layer = 1; layer <= basis_.degree && (fit == nullptr || !fit->is_complete()); ++layer) {
    add_layer(cell, members);
    if (layer == 1) nearest = members;
    if (layer < basis_.degree && static_cast<double>(members.size()) < surplus * basis_.size())
      continue;
    fit = fit_boxes(cell, profile.frame, members);
    if (fit == nullptr) fit = &own_fit.emplace(fit_any(profile, members));
  }
  const auto changes_of = [&](const std::vector<int>& others) {
    std::vector<Components> changes;
    changes.reserve(others.size());
    for (const int other : others)
      changes.push_back(difference(cells_[other].state(), cells_[cell].state()));
    return changes;
  };
  const Range range = allowed_range(cell, nearest, members, *fit);
  const auto take = [&](const std::vector<Components>& coefficients) {
    profile.coefficients.clear();
    for (const Components& own : coefficients)
      std::ranges::copy(own.first(physics_.layout.size), std::back_inserter(profile.coefficients));
  };
  take(fit->solve(changes_of(members), basis_.size()));
  if (stays_within(range, cell, profile)) return profile;

  take(fit_any(profile, nearest).solve(changes_of(nearest), basis_.dimension));
  for (int tries = 0; tries < 6; ++tries) {
    if (stays_within(range, cell, profile)) return profile;
    for (double& slope : profile.coefficients) slope *= 0.7;
  }
  profile.coefficients.clear();
  return profile;
}

const Profiles::Profile& Profiles::profile_of(int cell) {
  auto known = profiles_.find(cell);
  if (known == profiles_.end()) {
    if (profiles_.size() >= most_remembered) profiles_.clear();
    known = profiles_.emplace(cell, make_profile(cell)).first;
  }
  return known->second;
}

Components Profiles::mean(int cell, std::span<const VolumePoint> points) {
  const Profile& profile = profile_of(cell);
  return state_at(cell, profile, monomial_means(basis_, profile.frame, points));
}

}  // namespace rankine
