#include "space/boundaries/axis.hpp"
#include "space/boundaries/far_field.hpp"
#include "space/boundaries/inflow.hpp"
#include "space/boundaries/mass_inflow.hpp"
#include "space/boundaries/no_slip.hpp"
#include "space/boundaries/outflow.hpp"
#include "space/boundaries/pressure_outflow.hpp"
#include "space/boundaries/symmetry.hpp"
#include "space/boundaries/total_inflow.hpp"
#include "space/boundaries/velocity_inflow.hpp"
#include "space/boundaries/wall.hpp"

namespace rankine {

std::vector<BoundaryType>& boundary_types() {
  static std::vector<BoundaryType> types{
      Inflow::type(),      FarField::type(),        Outflow::type(),    Wall::type(),
      TotalInflow::type(), PressureOutflow::type(), Axis::type(),       NoSlip::type(),
      Symmetry::type(),    VelocityInflow::type(),  MassInflow::type(),
  };
  return types;
}

}  // namespace rankine
