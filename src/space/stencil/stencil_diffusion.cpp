#include "math/transpose.hpp"
#include "space/stencil/stencil_scheme.hpp"

namespace rankine {

/// The gradient on a face is a mean of its two sides', plus the jump in the state over the distance
/// between the cells. That penalty is as small as the scheme's error in smooth flow, and damps the
/// odd-even mode. Each side counts by its share of that distance, so that linear cells give the
/// two-point flux. With halves, a thin cell beside a wide one would outweigh the penalty.
void StencilScheme::diffuse(FaceBatch& faces, const PackTarget& fluxes) {
  faces.diffusive = fluxes;
  const int first = starts_[faces.number].point, count = faces.count, dimension = plex_.dimension;
  if (count == 0) return;
  const std::ptrdiff_t pitch = faces.fluxes.component_stride, block = pitch * components;
  const PackTarget states{diffused_.data(), pitch}, values{&diffused_[block], pitch},
      slopes{&diffused_[2 * block], pitch, block};
  in_groups(components, [&](auto group, auto size, auto width) {
    const int from = static_cast<int>(group);
    for (int i = 0, point = first; i < count; i += lanes, point += lanes) {
      const auto on_side = [&](const AlignedVector<double>& rows, int side) RANKINE_INLINED {
        return gather<size>(rows.data() + from, &points_.state[side][point], width);
      };
      auto penalty = on_side(linear_states_, 1), own = on_side(linear_states_, 0);
      for (int v = 0; v < size; ++v) {
        store(states.at(from + v) + i,
              0.5 * (load(faces.left.at(from + v) + i) + load(faces.right.at(from + v) + i)));
        penalty[v] = load(&points_.nearness[point]) * (penalty[v] - own[v]);
      }
      for (int k = 0; k < dimension; ++k) {
        auto left = on_side(face_slopes_[k], 0), right = on_side(face_slopes_[k], 1);
        const Pack normal = load(&points_.normal[k][point]),
                   share = load(&points_.right_share[point]);
        for (int v = 0; v < size; ++v)
          store(slopes.at(from + v, k) + i,
                madd(normal, penalty[v], madd(share, right[v] - left[v], left[v])));
      }
    }
  });
  mend_slopes(faces.number, faces, states, slopes);

  const Diffusion& diffusion = *problem.diffusion;
  diffusion.variables(states, count / lanes, values);
  diffusion.chain_rule(states, count / lanes, slopes);
  diffusion.flux({.packs = count / lanes,
                  .values = values,
                  .slopes = slopes,
                  .normals = faces.runs[0].points.normals,
                  .inverse_radius = plex_.revolved ? &points_.inverse_radius[first] : nullptr},
                 faces.diffusive);
  for (const BoundaryFace& face : faces.boundary) {
    const Components flux = boundaries.diffusive_flux(face.first_site, faces.inner_mean(face),
                                                      faces.outward(faces.diffusive, face));
    for (int v = 0; v < components; ++v) faces.diffusive.at(v)[faces.index(face)] = flux[v];
  }
}

/// At the points where the other side is a turned cell, or a boundary.
void StencilScheme::mend_slopes(int batch, const FaceBatch& faces, const PackTarget& states,
                                const PackTarget& slopes) const {
  const int first = starts_[batch].point, dimension = plex_.dimension;
  using Gradients = std::array<Point, max_components>;  // of which only the state's own are set
  const auto gradients_on = [&](int side, int point) {
    Gradients result;
    std::fill_n(result.begin(), components, Point{});
    for (int k = 0; k < dimension; ++k) {
      const Components row = row_of(face_slopes_[k], points_.state[side][point]);
      for (int v = 0; v < components; ++v) result[v][k] = row[v];
    }
    return result;
  };
  for (const auto& [point, turns, row] : turned_points(batch)) {
    const Gradients plain = gradients_on(1, point);
    const Components state = row_of(linear_states_, points_.state[1][point]);
    Components turned_state = state;
    plex_.rotation.turn(&turned_state[1], physics.layout.vector_size, turns);
    Gradients turned;
    for (int v = 0; v < components; ++v) turned[v] = plex_.rotation.vector(plain[v], turns);
    for (int k = 0; k < dimension; ++k) {
      Components along{};
      for (int v = 0; v < components; ++v) along[v] = turned[v][k];
      plex_.rotation.turn(&along[1], physics.layout.vector_size, turns);
      for (int v = 0; v < components; ++v)
        slopes.at(v, k)[point - first] +=
            points_.right_share[point] * (along[v] - plain[v][k]) +
            points_.nearness[point] * points_.normal[k][point] * (turned_state[v] - state[v]);
    }
  }
  for (const BoundaryFace& face : faces.boundary) {
    const int i = faces.index(face);
    Components inner{};
    for (int v = 0; v < components; ++v) inner[v] = faces.left.at(v)[i];
    const Components held = boundaries.held(face.first_site, inner);
    const bool holds = boundaries.condition(face.first_site).holds.anything();
    const Point normal = face.point.area / norm(face.point.area);
    const Gradients own = gradients_on(0, first + i);
    inner = row_of(linear_states_, points_.state[0][first + i]);
    for (int v = 0; v < components; ++v) {
      const double more =
          holds ? points_.nearness[first + i] * (held[v] - inner[v]) : -dot(own[v], normal);
      states.at(v)[i] = held[v];
      for (int k = 0; k < dimension; ++k) slopes.at(v, k)[i] = own[v][k] + more * normal[k];
    }
  }
}

}  // namespace rankine
