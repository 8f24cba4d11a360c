#pragma once

#include <memory>

#include "mesh/geometry/shape.hpp"
#include "rankine/space/physics.hpp"
#include "text/key.hpp"

namespace rankine {

/// What a condition knows at one point of a boundary. The states are conserved ones.
struct BoundaryPoint {
  const Components& inner;  ///< at the mirror image of the outer point; on a face, the same point
  const Components& mean;   ///< of the nearest cell
  const Components& given;  ///< the condition's `state`, or else its `values`, here and now
  const Point& outward;     ///< the unit normal
};

/// Gives the state outside the mesh. Every scheme takes the flux between that and the state inside,
/// and a box also fills its ghost cells with it. Jacobians differentiate it by differences.
class BoundaryCondition {
 public:
  virtual ~BoundaryCondition() = default;

  virtual Components outer(const Physics& physics, const BoundaryPoint& point) const = 0;

  /// Diffusion draws the state on the boundary to this one. Where holds() is false, it sees no
  /// normal gradient instead.
  virtual Components held(const Physics& /*physics*/, const BoundaryPoint& point) const {
    return state ? point.given : point.inner;
  }
  bool holds() const { return closed || state; }
  /// The outward diffusive flux, from the one that the gradients give.
  virtual Components diffusive_flux(const Physics& /*physics*/, const BoundaryPoint& /*point*/,
                                    const Components& flux) const {
    return flux;
  }

  /// What is wrong with the data at a face's middle, if anything, as "pressure must be positive".
  virtual std::string fault(const Components& /*given*/, const FacePoint& /*face*/) const {
    return "";
  }

  /// The case's data, in position and time: the primitive fields of a state, or up to eight other
  /// values. A condition has at most one of the two.
  Formula state, values;

  /// Waves are turned back, so a ghost follows from its mirror image, not from the nearest cell.
  bool mirrors = false;
  /// It mirrors, and the state's vector has no normal part on the boundary.
  bool closed = false;
  /// It is closed, and held() has the wall's own velocity; and also its temperature.
  bool sticks = false, isothermal = false;
  /// outer() is the given state, whatever lies inside.
  bool ignores_inside = false;
  /// outer() is the cell's mean, and so says nothing of a wave that comes in.
  bool copies_cell = false;
  /// The ghosts beyond a corner of a box follow the side with the greatest priority.
  int corner_priority = 0;
};

/// A value of `boundary.NAME.type`.
struct BoundaryType {
  std::string name, help;
  std::vector<Key> keys;  ///< that it adds to a boundary's table
  std::shared_ptr<const BoundaryCondition> (*read)(KeyReader& keys);
  std::vector<std::string> elsewhere{};  ///< what other programs call it

  BoundaryType known_as(std::vector<std::string> names) && {
    elsewhere = std::move(names);
    return std::move(*this);
  }
};

/// The type of a class with a constructor from a KeyReader.
template <class Condition>
BoundaryType boundary_type(std::string name, std::string help, std::vector<Key> keys = {}) {
  return {std::move(name), std::move(help), std::move(keys),
          [](KeyReader& reader) -> std::shared_ptr<const BoundaryCondition> {
            return std::make_shared<Condition>(reader);
          }};
}

/// All types, from registry.cpp. Add to them before the first case is read.
std::vector<BoundaryType>& boundary_types();

}  // namespace rankine
