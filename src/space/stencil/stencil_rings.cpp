// The terms of an axisymmetric flow.
//
// A Riemann flux damps a jump in the radial velocity as a viscosity would. A real viscosity also
// has a hoop stress, which cancels that force where the velocity grows with the radius. Without its
// own, the damping would drive gas from the axis wherever the scheme is of low order, as in a bow
// shock.

#include "math/transpose.hpp"
#include "rankine/riemann/fluxes.hpp"
#include "space/stencil/stencil_scheme.hpp"

namespace rankine {

void StencilScheme::add_ring_terms() {
  damping_.resize(points_.count());
  for (int cell = 0; cell < plex_.owned; ++cell) {
    const Shape flat{plex_.cells[cell].shape.type, plex_.cells[cell].shape.corners};
    double radial_area = 0, total = 0;
    for (std::size_t link = first_link_[cell]; link < first_link_[cell + 1]; ++link) {
      const int face = static_cast<int>(link - first_link_[cell]);
      const Point edge = flat.face_quadrature(face, 1)[0].area;
      total += damping_weights_.emplace_back(square(edge[1]) / norm(edge));
      radial_area += plex_.cells[cell].shape.face_quadrature(face, 1)[0].area[1];
    }
    for (double& weight : std::span(damping_weights_).subspan(first_link_[cell]))
      weight *= radial_area * inverse_volumes_[cell] / (total * per_face_);
  }
  face_terms_.emplace_back([this](FaceBatch& faces) { measure_damping(faces); });
  volume_terms_.emplace_back([this](double /*t*/, const double* /*state*/, double* rate) {
    hoop_->add_to(rate, plex_.owned, components);
    for (std::ptrdiff_t cell = 0; cell < plex_.owned; ++cell)
      for (std::size_t link = first_link_[cell]; link < first_link_[cell + 1]; ++link)
        for (int q = 0; q < per_face_; ++q)
          rate[cell * components + radial_momentum] +=
              damping_weights_[link] * damping_[links_[link].first_point + q];
  });
}

/// The normal stress of that viscosity: half of the density, the wave speed and the jump. In slow
/// flow the flux damps with a share of that speed.
void StencilScheme::measure_damping(const FaceBatch& faces) {
  if (!physics.layout.has_density()) return;
  const double share = detail::damping_share(settings().flux.least_mach);
  for (int i = 0, point = starts_[faces.number].point; i < faces.count;
       i += lanes, point += lanes) {
    PackComponents mean;
    for (int v = 0; v < components; ++v)
      mean[v] = 0.5 * (load(faces.left.at(v) + i) + load(faces.right.at(v) + i));
    const auto velocity = [&](const PackTarget& states) {
      return load(states.at(radial_momentum) + i) / load(states.at(0) + i);
    };
    Pack speed;
    physics.step_speeds(mean, std::array{Direction::along(1)}, nullptr, &speed);
    store(&damping_[point], 0.5 * mean[0] * share * speed * load(&points_.normal[1][point]) *
                                (velocity(faces.left) - velocity(faces.right)));
  }
}

}  // namespace rankine
