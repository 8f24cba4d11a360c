// The analytic Jacobian of ML-WENO (Arbogast, Huang, Tian and Gray, section 5.2). It holds fixed
// the eigenvectors of characteristic variables and the positivity limiter's factor, and is exact
// otherwise.

#include <algorithm>

#include "math/transpose.hpp"
#include "space/jacobian.hpp"
#include "space/stencil/stencil_scheme.hpp"

namespace rankine {

class StencilJacobian final : public Jacobian {
 public:
  explicit StencilJacobian(StencilScheme& scheme)
      : scheme_(scheme),
        kernel_(scheme.kernel_),
        law_(*scheme.problem.law),
        plex_(scheme.plex_),
        n_(scheme.components) {
    find_columns();
  }

  void assemble(double t, const double* state, double shift) override {
    const Discretization::Counters counters = scheme_.counters;
    scheme_.boundaries.update(t);
    scheme_.normal_velocity_.update(t);
    scheme_.start_halo(state);
    scheme_.finish_halo(state);
    flux_slopes_.resize(static_cast<std::size_t>(packs_for(scheme_.points_.count())) *
                        (2 * n_ + 1) * n_);
    for (int batch = 0; batch < scheme_.batches_; ++batch) differentiate_fluxes(batch);
    scheme_.counters = counters;
    check(MatZeroEntries(matrix));
    const int count = static_cast<int>(scheme_.reconstructed_.size());
    for (int first = 0; first < count; first += lanes) {
      kernel_.run(scheme_.tables_[first / lanes], scheme_.state_.data(), nullptr,
                  scheme_.open_faces_.open_cells(first / lanes, scheme_.state_.data()),
                  Smooth::weno);
      differentiate_pack(scheme_.tables_[first / lanes]);
      for (int place = first; place < std::min(first + lanes, count); ++place)
        add_cell(place, t, shift);
    }
    check(MatAssemblyBegin(matrix, MAT_FINAL_ASSEMBLY));
    check(MatAssemblyEnd(matrix, MAT_FINAL_ASSEMBLY));
  }

 private:
  /// A cell's face values depend on all members of its stencils. Its row depends on its own face
  /// values and on its neighbours'.
  void find_columns() {
    for (std::size_t place = 0; place < scheme_.reconstructed_.size(); ++place) {
      const StencilTable& table = scheme_.tables_[place / lanes];
      std::vector<PetscInt> entries;
      for (const auto* list : {&table.members, &table.neighbours})
        for (const auto& cells : *list) entries.push_back(plex_.cells[cells[place % lanes]].row);
      std::vector<PetscInt>& columns = columns_.emplace_back(sorted_set(entries));
      std::vector<std::uint16_t>& positions = positions_.emplace_back();
      for (const PetscInt row : entries)
        positions.push_back(std::ranges::lower_bound(columns, row) - columns.begin());
    }
    std::vector<std::vector<PetscInt>> rows(plex_.owned);
    for (int cell = 0; cell < plex_.owned; ++cell) {
      std::vector<PetscInt> all = columns_[cell];
      for (const Across& across : plex_.cells[cell].across)
        if (across.cell >= 0)
          std::ranges::copy(columns_[scheme_.place_[across.cell]], std::back_inserter(all));
      rows[cell] = sorted_set(all);
    }
    allocate(plex_, n_, rows);
  }

  /// At each point, by the left state, the right one and the shock strength: [input][component].
  void differentiate_fluxes(int batch) {
    const FaceBatch& faces = scheme_.reconstruct(batch, nullptr, Smooth::weno);
    scheme_.boundaries.apply(faces);
    const int first = scheme_.starts_[batch].point, width = (2 * n_ + 1) * n_;
    for (int i = 0; i < faces.count; i += lanes) {
      Pack* slopes = &flux_slopes_[static_cast<std::size_t>(first + i) / lanes * width];
      flux_term_slopes(scheme_, scheme_.settings(), faces.runs[0].points.pack_at(i), slopes);
      for (int k = 0; k < width; ++k) slopes[k] *= load(&scheme_.points_.area[first + i]);
    }
    for (const BoundaryFace& face : faces.boundary)
      if (!scheme_.boundaries.condition(face.first_site).copies_cell) chain_boundary(faces, face);
  }

  /// At a boundary the outer state follows the inner one and the cell's mean. The right state's
  /// slopes become those by that mean.
  void chain_boundary(const FaceBatch& faces, const BoundaryFace& face) {
    const int point = static_cast<int>(face.place);
    const Components inner = scheme_.row_of(scheme_.face_states_, scheme_.points_.state[0][point]);
    const Components mean = faces.inner_mean(face);
    const Boundaries& boundaries = scheme_.boundaries;
    const Slopes by_inner = central_differences(scheme_, inner, [&](const Components& u) {
      return boundaries.outer(face.first_site, u, mean);
    });
    const Slopes by_mean = central_differences(scheme_, mean, [&](const Components& u) {
      return boundaries.outer(face.first_site, inner, u);
    });
    for (int v = 0; v < n_; ++v) {
      Components by_outer{};
      for (int k = 0; k < n_; ++k) by_outer[k] = std::exchange(flux_slope(point, n_ + k, v), 0);
      for (int k = 0; k < n_; ++k)
        for (int w = 0; w < n_; ++w) {
          flux_slope(point, w, v) += by_outer[k] * by_inner[w][k];
          flux_slope(point, n_ + w, v) += by_outer[k] * by_mean[w][k];
        }
    }
  }

  /// After the real faces comes one more. Its components are the leaks through the cell's walls.
  int face_count(const StencilTable& table) const {
    return table.point_count / scheme_.per_face_ + 1;
  }
  std::span<const WallSlopes::Wall> walls_of(int place) const {
    const auto walls = scheme_.wall_slopes_.between(place, place + 1);
    return walls.first(std::min<std::size_t>(walls.size(), n_));
  }

  double& flux_slope(int point, int input, int component) {
    const std::size_t pack = point / lanes;
    return doubles(&flux_slopes_[(pack * (2 * n_ + 1) + input) * n_ + component])[point % lanes];
  }

  /// How each face value of each field changes with each entry of each stencil, for a whole pack.
  void differentiate_pack(const StencilTable& table) {
    const int rows = kernel_.rows, stencils = static_cast<int>(table.sizes.size());
    const int stride = kernel_.coefficient_count(table), faces = face_count(table);
    const std::size_t entries = table.members.size();

    std::array<Pack, std::size_t{max_components} * max_components> identity;
    std::array<std::ptrdiff_t, max_components> offsets{};
    PackComponents zero;
    zero.fill(Pack(0.0));
    for (int i = 0; i < n_ * n_; ++i) identity[i] = Pack(i / n_ == i % n_ ? 1.0 : 0.0);
    for (int j = 0; j < n_; ++j) offsets[j] = std::ptrdiff_t{j} * lanes;
    law_.characteristics->decompose(scheme_.settings().reconstruction, kernel_.basis,
                                    by_component(identity.data(), n_), std::span(offsets).first(n_),
                                    zero, left_.data());
    law_.characteristics->compose_changes(scheme_.settings().reconstruction, kernel_.basis,
                                          identity.data(), n_, by_component(right_.data(), n_));
    shock_slopes_.resize(table.neighbours.size() * n_);
    law_.face_flux->shock_derivatives(scheme_.settings().flux,
                                      {doubles(kernel_.neighbours.data()), lanes},
                                      kernel_.neighbour_offsets(table), shock_slopes_.data());
    for (Pack& slope : shock_slopes_) slope *= table.shock_share;

    find_face_forms(table);
    face_slopes_.resize(entries * n_ * faces * n_);
    const bool is_local = scheme_.problem.scheme.local_scales();
    std::array<Pack, monomial_count(3, 4)> weighted, column;
    AlignedVector<Pack>& offset = scratch_;
    offset.resize(static_cast<std::size_t>(faces) * n_);
    for (int k = 0; k < n_; ++k) {
      const Pack* forms = &face_forms_[static_cast<std::size_t>(k) * faces * n_ * rows];
      std::size_t entry = 0;
      by_scale_.assign(offset.size(), Pack(0.0));
      by_roughness_.assign(offset.size(), Pack(0.0));
      for (int s = 0; s < stencils; ++s) {
        const int count = s == 0 ? rows : kernel_.small_rows, members = table.sizes[s];
        const Pack* c = &kernel_.coefficients[k * stride + kernel_.first_coefficient(s)];
        const Pack weight = kernel_.weights[k * stencils + s];
        // d(weight) / weight = -order d(sigma) / (sigma + epsilon), and d(sigma) = 2 (eta c)' A
        // (Arbogast et al., 5.5).
        const Pack rate = -2.0 * load(table.orders[s].data()) *
                          kernel_.smoothness[k * stencils + s] *
                          (is_local ? kernel_.local[k].sigma_scale : kernel_.basis.sigma_scale[k]);
        const Pack* eta_c = indicator_gradient(table, c, count, weighted.data());
        for (int i = 0; i < faces * n_; ++i) {
          offset[i] = Pack(0.0);
          for (int a = 0; a < rows; ++a)
            offset[i] =
                madd(forms[i * rows + a],
                     (a < count ? c[a] : Pack(0.0)) - kernel_.blended[k * rows + a], offset[i]);
        }
        const Pack fewer = min(
            max(load(table.orders[0].data()) - load(table.orders[s].data()), Pack(0.0)), Pack(2.0));
        for (int i = 0; i < faces * n_; ++i) {
          by_scale_[i] += weight * offset[i] * 0.5 * rate * kernel_.sigma[k * stencils + s];
          by_roughness_[i] += weight * offset[i] * fewer;
        }
        const std::size_t first = s == 0 ? 0 : (entry - table.sizes[0]) * count;
        for (int j = 0; j < members; ++j, ++entry) {
          Pack sigma_slope(0.0);
          for (int a = 0; a < count; ++a) {
            const std::size_t at = first + StencilTable::place(a, j, count, members);
            column[a] = s == 0 ? table.large[at] : load(table.small[at].data());
            sigma_slope = madd(eta_c[a], column[a], sigma_slope);
          }
          sigma_slope *= rate;
          for (int i = 0; i < faces * n_; ++i) {
            Pack slope = sigma_slope * offset[i];
            for (int a = 0; a < count; ++a) slope = madd(forms[i * rows + a], column[a], slope);
            face_slopes_[(entry * n_ + k) * faces * n_ + i] = weight * slope;
          }
        }
      }
      if (is_local) add_local_scales(table, k, faces * n_);
    }
  }

  /// With local scales every weight also depends on the large stencil, through the logarithms of
  /// the indicators' scale and of the roughness.
  void add_local_scales(const StencilTable& table, int field, int outputs) {
    const int rows = kernel_.rows, members = table.sizes[0];
    const Pack* c =
        &kernel_.coefficients[static_cast<std::size_t>(field) * kernel_.coefficient_count(table)];
    const StencilKernel::Local& local = kernel_.local[field];
    std::array<Pack, monomial_count(3, 4)> eta_c;
    indicator_gradient(table, c, rows, eta_c.data());
    const Pack per_high = select(local.high > 0.0, 1.0 / local.high, Pack(0.0));
    for (int j = 0; j < members; ++j) {
      Pack log_scale(0.0), log_roughness(0.0);
      for (int a = 0; a < rows; ++a) {
        const Pack slope = 2.0 * table.large[StencilTable::place(a, j, rows, members)];
        log_scale -= local.sigma_scale * eta_c[a] * slope;
        log_roughness +=
            table.diagonal[a] * c[a] * slope *
            (select(kernel_.is_high(table, a), per_high, Pack(0.0)) - 1.0 / local.whole);
      }
      Pack* slopes = &face_slopes_[static_cast<std::size_t>(j * n_ + field) * outputs];
      for (int i = 0; i < outputs; ++i)
        slopes[i] += log_scale * by_scale_[i] + log_roughness * by_roughness_[i];
    }
  }

  /// eta c. Both forms of sigma_JS are the same function, so Arbogast et al. (5.5) serves for their
  /// (5.4) too.
  const Pack* indicator_gradient(const StencilTable& table, const Pack* c, int count,
                                 Pack* out) const {
    const bool diagonal = scheme_.problem.scheme.indicator == Indicator::sigma_p;
    const Pack* eta = diagonal ? table.diagonal.data() : table.indicator.data();
    std::fill_n(out, count, Pack(0.0));
    for (int a = 0; a < count; ++a) {
      for (int b = 0; b < (diagonal ? 0 : a); ++b, ++eta) {
        out[a] = madd(0.5 * *eta, c[b], out[a]);
        out[b] = madd(0.5 * *eta, c[a], out[b]);
      }
      out[a] = madd(*eta++, c[a], out[a]);
    }
    return out;
  }

  /// How the outflow through each face changes with each coefficient of each field:
  /// [field][face][component][coefficient].
  void find_face_forms(const StencilTable& table) {
    const int rows = kernel_.rows, faces = face_count(table);
    face_forms_.assign(static_cast<std::size_t>(n_) * faces * n_ * rows, Pack(0.0));
    std::array<Pack, monomial_count(3, 4)> basis;
    std::array<Pack, std::size_t{max_components} * max_components> slopes;
    const auto add_form = [&](int face) {
      for (int k = 0; k < n_; ++k)
        for (int v = 0; v < n_; ++v) {
          Pack along_field(0.0);
          for (int w = 0; w < n_; ++w)
            along_field = madd(slopes[w * n_ + v], right_[w * n_ + k], along_field);
          along_field *= select(kernel_.flat, Pack(0.0), kernel_.kept);
          Pack* form = &face_forms_[static_cast<std::size_t>((k * faces + face) * n_ + v) * rows];
          for (int a = 0; a < rows; ++a) form[a] = madd(along_field, basis[a], form[a]);
        }
    };
    for (int point = 0; point < table.point_count; ++point) {
      const int face = point / scheme_.per_face_;
      for (int lane = 0; lane < lanes; ++lane) {
        const StencilScheme::Link link = link_of(scheme_.place_[table.cells[lane]], face);
        for (int i = 0; i < n_ * n_; ++i)
          lane_of(slopes[i], lane) =
              link.first_point < 0
                  ? 0
                  : (1 - 2 * link.side) * flux_slope(link.first_point + point % scheme_.per_face_,
                                                     link.side * n_ + i / n_, i % n_);
      }
      kernel_.basis_at(table, point, basis.data());
      add_form(face);

      slopes.fill(Pack(0.0));
      bool has_wall = false;
      for (int lane = 0; lane < lanes; ++lane) {
        const auto walls = walls_of(scheme_.place_[table.cells[lane]]);
        for (int i = 0; i < std::ssize(walls); ++i) {
          if (point >= std::ssize(walls[i].leak)) continue;
          for (int k = 0; k < plex_.dimension; ++k)
            lane_of(slopes[(1 + k) * n_ + i], lane) = walls[i].leak[point][k];
          has_wall = true;
        }
      }
      if (has_wall) add_form(faces - 1);
    }
  }

  StencilScheme::Link link_of(int place, int face) const {
    const std::size_t link = scheme_.first_link_[place] + face;
    return link < scheme_.first_link_[place + 1] ? scheme_.links_[link] : StencilScheme::Link{};
  }

  /// Adds all that goes through one cell's face values: to its own row, and to its neighbours'.
  void add_cell(int place, double t, double shift) {
    const StencilTable& table = scheme_.tables_[place / lanes];
    const int lane = place % lanes, cell = scheme_.reconstructed_[place];
    const int outputs = face_count(table) * n_;
    const std::vector<std::uint16_t>& position = positions_[place];
    const std::size_t entries = table.members.size(), self = position[entries];
    const std::size_t columns = columns_[place].size(), width = columns * n_;

    merged_.assign(columns * n_ * outputs, 0.0);  // [column][field][face][component]
    for (std::size_t entry = 0; entry < entries; ++entry) {
      const double* from = doubles(&face_slopes_[entry * n_ * outputs]) + lane;
      double* to = &merged_[position[entry] * static_cast<std::size_t>(n_) * outputs];
      for (std::ptrdiff_t i = 0; i < std::ptrdiff_t{n_} * outputs; ++i) to[i] += from[i * lanes];
    }

    const auto find_outflow = [&](int face) {
      outflow_.assign(n_ * width, 0.0);  // [component][column][component]
      for (int v = 0; v < n_; ++v)
        for (int k = 0; k < n_; ++k)
          for (int w = 0; w < n_; ++w) {
            const double to_field = lane_of(left_[k * n_ + w], lane);
            if (to_field == 0) continue;
            double sum = 0;  // The fits see the members less the cell itself.
            for (std::size_t u = 0; u < columns; ++u) {
              const double term =
                  merged_[(u * n_ + k) * outputs + static_cast<std::size_t>(face) * n_ + v] *
                  to_field;
              outflow_[v * width + u * n_ + w] += term;
              sum += term;
            }
            outflow_[v * width + self * n_ + w] -= sum;
          }
    };
    if (!walls_of(place).empty()) {
      find_outflow(face_count(table) - 1);
      differentiate_leaks(place, self, width);
    }

    own_row_.assign(n_ * width, 0.0);
    const std::vector<Across>& faces = plex_.cells[cell].across;
    for (int face = 0; face < std::ssize(faces); ++face) {
      const StencilScheme::Link link = link_of(place, face);
      if (link.first_point < 0) continue;
      find_outflow(face);
      add_direct_terms(place, link, faces[face].cell < 0, width);
      add_tilts(place, face, link, width);
      for (std::size_t i = 0; i < outflow_.size(); ++i) own_row_[i] += outflow_[i];
      if (const int other = faces[face].cell; other >= 0 && other < plex_.owned)
        add_row(other, place, -scheme_.inverse_volumes_[other], outflow_);
    }
    if (cell >= plex_.owned) return;
    for (int v = 0; v < n_; ++v) own_row_[v * width + self * n_ + v] += shift * plex_.volume(cell);
    if (scheme_.cell_terms.read_state()) add_cell_terms(cell, t, width);
    add_row(cell, place, scheme_.inverse_volumes_[cell], own_row_);
  }

  /// From the slopes of the leaks, in outflow_, to those of the amounts that WallSlopes mends.
  void differentiate_leaks(int place, std::size_t self, std::size_t width) {
    const WallSlopes& tilts = scheme_.wall_slopes_;
    const Components mean = scheme_.row_of(scheme_.state_, scheme_.reconstructed_[place]);
    const auto walls = walls_of(place);
    mended_ = outflow_;
    for (std::size_t i = 0; i < walls.size(); ++i) {
      const std::span row(&mended_[i * width], width);
      const double leak = tilts.leak(walls[i], scheme_.tables_[place / lanes].point_count, kernel_);
      const double step = 1e-7 * scheme_.sizes()(1, mean[0], mean[1]);
      const double by_leak =
          (tilts.mended(walls[i], leak + step, mean) - tilts.mended(walls[i], leak - step, mean)) /
          (2 * step);
      const Slopes by_mean = central_differences(scheme_, mean, [&](const Components& u) {
        return Components{tilts.mended(walls[i], leak, u)};
      });
      for (int k = 0; k < plex_.dimension; ++k) row[self * n_ + 1 + k] += walls[i].normal[k];
      for (double& slope : row) slope *= by_leak;
      for (int w = 0; w < n_; ++w) row[self * n_ + w] += by_mean[w][0];
      if (lane_of(select(kernel_.flat, Pack(1.0), Pack(0.0)), place % lanes) != 0)
        std::ranges::fill(row, 0.0);
    }
  }

  void add_tilts(int place, int face, const StencilScheme::Link& link, std::size_t width) {
    const auto walls = walls_of(place);
    for (std::size_t i = 0; i < walls.size(); ++i)
      for (int v = 0; v < n_; ++v) {
        double by_amount = 0;
        for (int q = 0; q < scheme_.per_face_; ++q)
          for (int k = 0; k < plex_.dimension; ++k)
            by_amount += flux_slope(link.first_point + q, link.side * n_ + 1 + k, v) *
                         walls[i].normal[k] * walls[i].tilt[face * scheme_.per_face_ + q];
        for (std::size_t j = 0; j < width; ++j)
          outflow_[v * width + j] += (1 - 2 * link.side) * by_amount * mended_[i * width + j];
      }
  }

  /// Through the cell's mean, which every face value holds, and through its shock strength.
  void add_direct_terms(int place, const StencilScheme::Link& link, bool at_boundary,
                        std::size_t width) {
    const StencilTable& table = scheme_.tables_[place / lanes];
    const std::uint16_t* position = &positions_[place][table.members.size()];
    const double own = scheme_.shocks_[place], sign = 1 - 2 * link.side;
    const double other = scheme_.shocks_[scheme_.points_.cell[1 - link.side][link.first_point]];
    const bool sets_shock = own > 0 && (own > other || (own == other && link.side == 0));
    for (int point = link.first_point; point < link.first_point + scheme_.per_face_; ++point)
      for (int v = 0; v < n_; ++v)
        for (int w = 0; w < n_; ++w) {
          double* row = &outflow_[v * width + w];
          row[static_cast<std::size_t>(position[0]) * n_] +=
              sign * flux_slope(point, link.side * n_ + w, v) +
              (at_boundary ? flux_slope(point, n_ + w, v) : 0);
          if (!sets_shock) continue;
          for (std::size_t j = 0; j < table.neighbours.size(); ++j)
            row[static_cast<std::size_t>(position[j]) * n_] +=
                sign * flux_slope(point, 2 * n_, v) *
                lane_of(shock_slopes_[j * n_ + w], place % lanes);
        }
  }

  void add_cell_terms(int cell, double t, std::size_t width) {
    const std::vector<std::uint16_t>& position = positions_[cell];
    const std::size_t self = position[scheme_.tables_[cell / lanes].members.size()];
    // Terms that do not read the interior see the mean alone: one point, with no weights.
    const bool interior = scheme_.cell_terms.read_interior();
    const std::array centre{VolumePoint{plex_.cells[cell].centroid, plex_.volume(cell)}};
    const Matrix mean_alone(1, 0);
    const Matrix& weights = interior ? scheme_.interior_weights_[cell] : mean_alone;
    const auto points =
        interior ? scheme_.cell_terms.points(cell) : std::span<const VolumePoint>(centre);
    std::vector<Components> states(points.size(), scheme_.row_of(scheme_.state_, cell));
    if (interior) scheme_.interior_states(cell, states.data());
    for (int q = 0; q < weights.rows; ++q) {
      if (!scheme_.physics.admissible(states[q])) states[q] = scheme_.row_of(scheme_.state_, cell);
      const auto slopes = cell_term_slopes(scheme_, points[q].position, t, states[q]);
      for (int v = 0; v < n_; ++v)
        for (int w = 0; w < n_; ++w) {
          double* row = &own_row_[v * width + w];
          const double slope = points[q].weight * slopes[w][v];
          row[self * n_] -= slope;
          for (int j = 0; j < weights.columns; ++j) {
            row[static_cast<std::size_t>(position[j]) * n_] -= slope * weights(q, j);
            row[self * n_] += slope * weights(q, j);
          }
        }
    }
  }

  void add_row(int cell, int place, double factor, std::vector<double>& values) {
    for (double& value : values) value *= factor;
    check(MatSetValuesBlocked(matrix, 1, &plex_.cells[cell].row,
                              static_cast<PetscInt>(columns_[place].size()), columns_[place].data(),
                              values.data(), ADD_VALUES));
  }

  StencilScheme& scheme_;
  StencilKernel& kernel_;
  const Law& law_;
  const PlexMesh& plex_;
  const int n_;
  /// For each reconstructed cell: the rows of the cells it depends on, and where in that list each
  /// of its table's members and neighbours stands.
  std::vector<std::vector<PetscInt>> columns_;
  std::vector<std::vector<std::uint16_t>> positions_;
  std::array<Pack, std::size_t{max_components} * max_components> left_, right_;  ///< eigenvectors
  AlignedVector<Pack> flux_slopes_, shock_slopes_, face_forms_, face_slopes_, scratch_;
  AlignedVector<Pack> by_scale_, by_roughness_;  ///< slopes of the outflows, for add_local_scales()
  std::vector<double> merged_, outflow_, mended_, own_row_;
};

std::string StencilScheme::lacks_exact_jacobian() const {
  if (problem.scheme.reconstruction != Reconstruction::ml_weno) return "needs ml-weno";
  if (plex_.rotation.angle != 0) return "does not cover periodicity by rotation";
  return hoop_ ? "does not cover axisymmetric momentum" : "";
}

std::unique_ptr<Jacobian> StencilScheme::exact_jacobian() {
  if (!lacks_exact_jacobian().empty()) return nullptr;
  return std::make_unique<StencilJacobian>(*this);
}

}  // namespace rankine
