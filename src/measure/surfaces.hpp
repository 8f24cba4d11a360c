#pragma once

#include "measure/options.hpp"
#include "space/discretization.hpp"

namespace rankine {

/// What passes through one side. Forces are those of the gas on it, with the momentum that it
/// carries out, and flows are positive outward.
struct SurfaceTotals {
  double area = 0;
  Point force{}, viscous_force{}, moment{};
  double mass_flow = 0, heat_flow = 0;

  /// Those of lift, drag and the pitching moment.
  std::array<double, 3> coefficients(const Reference& reference) const;
};

/// One face of a side. Stresses and fluxes are per area.
struct SurfaceFace {
  double key, face;  ///< of its cell, and in that cell
  Point position, normal;
  double area, pressure;
  Point shear;
  double heat_flux;
  double y_plus = 0;               ///< of its cell's centre
  std::array<Point, 4> corners{};  ///< the last fills the spare places
};

/// Keeps the scheme's own fluxes through the sides of output.surfaces, so that they balance.
class Surfaces final : public FluxObserver {
 public:
  /// Throws InputError for a side that has no faces. Collective.
  Surfaces(const Discretization& space, const MeasureOptions& options);

  void observe(const FaceBatch& faces) override;

  /// These are of the last residual that was observed, with the same bits on any rank count.
  /// Collective.
  std::vector<SurfaceTotals> totals() const;
  /// On rank 0, in the order of the cells. Collective.
  std::vector<SurfaceFace> faces(std::size_t surface) const;

 private:
  /// A face of a box, or a Gauss point of any other mesh's face. Fluxes are outward and per area.
  struct Piece {
    BoundaryFace face;
    Components flux, viscous;
    double pressure, heat_flux;
    Components held{};  ///< with viscosity: the state there
  };

  /// The faces of a side, or those that a boundary table takes.
  struct Pick {
    int side = -1;
    const BoundaryCondition* condition = nullptr;
  };

  bool takes(const Pick& pick, const BoundaryFace& face) const;
  double heat_flux_on(const FaceBatch& faces, const Piece& piece) const;
  double pressure_on(const FaceBatch& faces, const Piece& piece) const;
  Point vector_of(const Components& flux) const;

  const Discretization& space_;
  const MeasureOptions& options_;
  std::vector<Pick> picks_;
  std::map<int, Piece> pieces_;  ///< by their first site
};

}  // namespace rankine
