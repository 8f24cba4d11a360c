#include <algorithm>

#include "math/transpose.hpp"
#include "space/stencil/stencil_jacobian.hpp"

namespace rankine {

/// At each point, by the left state, the right one and the shock strength: [input][component].
void StencilJacobian::differentiate_fluxes(int batch) {
  const FaceBatch& faces = scheme_.reconstruct(batch);
  scheme_.boundaries.apply(faces);
  scheme_.add_slanted_jumps(faces);
  const int first = scheme_.starts_[batch].point, width = (2 * n_ + 1) * n_;
  for (int i = 0; i < faces.count; i += lanes) {
    Pack* slopes = &flux_slopes_[static_cast<std::size_t>(first + i) / lanes * width];
    flux_term_slopes(scheme_, scheme_.settings(), faces.runs[0].points.pack_at(i), slopes);
    for (int k = 0; k < width; ++k) slopes[k] *= load(&scheme_.points_.area[first + i]);
  }
  for (const BoundaryFace& face : faces.boundary) chain_boundary(faces, face);
}

/// At a boundary the outer state follows the inner one and the cell's mean. The right state's
/// slopes become those by that mean.
void StencilJacobian::chain_boundary(const FaceBatch& faces, const BoundaryFace& face) {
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
  Slopes& by_outer = by_outer_.try_emplace(point, n_).first->second;
  for (int v = 0; v < n_; ++v) {
    for (int k = 0; k < n_; ++k) by_outer[k][v] = std::exchange(flux_slope(point, n_ + k, v), 0);
    for (int k = 0; k < n_ && boundaries.fixes_flux(face.first_site); ++k)
      by_outer[k][v] += std::exchange(flux_slope(point, k, v), 0);
    for (int k = 0; k < n_; ++k)
      for (int w = 0; w < n_; ++w) {
        flux_slope(point, w, v) += by_outer[k][v] * by_inner[w][k];
        flux_slope(point, n_ + w, v) += by_outer[k][v] * by_mean[w][k];
      }
  }
}

/// How each face value of each field changes with each entry of each stencil, for a whole pack.
void StencilJacobian::differentiate_pack(const StencilTable& table) {
  const int rows = kernel_.rows, stencils = static_cast<int>(table.sizes.size());
  const int stride = kernel_.coefficient_count(table), faces = face_count(table);
  const std::size_t entries = table.members.size();

  std::array<Pack, std::size_t{max_flow_components} * max_flow_components> identity;
  std::array<std::ptrdiff_t, max_flow_components> offsets{};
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
  for (Pack& slope : shock_slopes_) slope *= table.most_hll;

  find_face_forms(table);
  face_slopes_.resize(entries * n_ * faces * n_);
  const bool is_local = scheme_.problem.scheme.local_scales();
  std::array<Pack, monomial_count(3, 4)> weighted, column;
  AlignedVector<Pack>& offset = scratch_;
  offset.resize(static_cast<std::size_t>(faces) * n_);
  by_scale_.assign(n_ * offset.size(), Pack(0.0));
  by_roughness_.assign(offset.size(), Pack(0.0));
  for (int k = 0; k < n_; ++k) {
    const Pack* forms = &face_forms_[static_cast<std::size_t>(k) * faces * n_ * rows];
    std::size_t entry = 0;
    for (int s = 0; s < stencils; ++s) {
      const int count = s == 0 ? rows : kernel_.small_rows, members = table.sizes[s];
      const Pack* c = &kernel_.coefficients[k * stride + kernel_.first_coefficient(s)];
      const Pack weight = kernel_.plan.weights[k * stencils + s];
      // d(weight) / weight = -order d(sigma) / (sigma + epsilon), and d(sigma) = 2 (eta c)' A
      // (Arbogast et al., 5.5).
      const Pack rate = -2.0 * load(table.orders[s].data()) *
                        kernel_.inverse_sigma[k * stencils + s] *
                        (is_local ? kernel_.per_large_sigma[k] : kernel_.basis.sigma_scale[k]);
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
        by_scale_[k * faces * n_ + i] +=
            weight * offset[i] * 0.5 * rate * kernel_.sigma[k * stencils + s];
        by_roughness_[i] += weight * offset[i] * fewer;
      }
      const std::size_t first = s == 0 ? 0 : (entry - table.sizes[0]) * count;
      for (int j = 0; j < members; ++j, ++entry) {
        Pack sigma_slope(0.0);
        for (int a = 0; a < count; ++a) {
          const std::size_t at = first + table.place(a, j, count, members);
          column[a] = widened((s == 0 ? table.large : table.small)[at]);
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
  }
  for (int k = 0; k < n_ && is_local; ++k) add_local_scales(table, k, faces * n_);
}

/// With local scales every weight also depends on the large stencil, through the logarithms of
/// the indicators' scale and of the roughness.
void StencilJacobian::add_local_scales(const StencilTable& table, int field, int outputs) {
  const int rows = kernel_.rows, members = table.sizes[0];
  const Pack* c =
      &kernel_.coefficients[static_cast<std::size_t>(field) * kernel_.coefficient_count(table)];
  const Pack &high = kernel_.field_sums.high, &rough = kernel_.field_roughness;
  std::array<Pack, monomial_count(3, 4)> eta_c;
  indicator_gradient(table, c, rows, eta_c.data());
  const Pack per_high = select(high > 0.0, kernel_.basis.sigma_scale[field] / high, Pack(0.0));
  for (int j = 0; j < members; ++j) {
    Pack log_scale(0.0), log_roughness(0.0);
    for (int a = 0; a < rows; ++a) {
      const Pack slope = 2.0 * widened(table.large[table.place(a, j, rows, members)]);
      log_scale -= kernel_.per_large_sigma[field] * eta_c[a] * slope;
      log_roughness +=
          table.diagonal[a] * c[a] * slope * per_high *
          select(kernel_.is_high(table, a), tuning::high_term_share * (1.0 - rough), -rough);
    }
    Pack* slopes = &face_slopes_[static_cast<std::size_t>(j * n_ + field) * outputs];
    for (int i = 0; i < outputs; ++i)
      slopes[i] += log_scale * by_scale_[field * outputs + i] + log_roughness * by_roughness_[i];
  }
}

/// eta c. Both forms of sigma_JS are the same function, so Arbogast et al. (5.5) serves for their
/// (5.4) too.
const Pack* StencilJacobian::indicator_gradient(const StencilTable& table, const Pack* c, int count,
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
void StencilJacobian::find_face_forms(const StencilTable& table) {
  const int rows = kernel_.rows, faces = face_count(table);
  face_forms_.assign(static_cast<std::size_t>(n_) * faces * n_ * rows, Pack(0.0));
  std::array<Pack, monomial_count(3, 4)> basis;
  std::array<Pack, std::size_t{max_flow_components} * max_flow_components> slopes;
  const auto add_form = [&](int face) {
    for (int k = 0; k < n_; ++k)
      for (int v = 0; v < n_; ++v) {
        Pack along_field(0.0);
        for (int w = 0; w < n_; ++w)
          along_field = madd(slopes[w * n_ + v], right_[w * n_ + k], along_field);
        along_field *=
            select(kernel_.plan.treatments.is(Treatment::first_order), Pack(0.0), kernel_.kept);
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

}  // namespace rankine
