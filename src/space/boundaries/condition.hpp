#pragma once

#include <memory>
#include <optional>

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
  double area;              ///< of all the faces that have this condition
};

/// How the state goes on beyond a boundary. At a corner of a box the later kind fills the ghosts.
enum class Beyond {
  given,         ///< it is the condition's `state`
  extrapolated,  ///< only the inside is known
  unchanged,     ///< it has no normal gradient, and so says nothing of a wave that comes in
  reflected,     ///< waves are turned back, but the flow is not symmetric
  mirrored,      ///< it is the mirror image, where the side is flat and nothing presses on it
  symmetric      ///< it is the mirror image
};

/// What a condition fixes on the boundary, with held() as the values.
struct Holds {
  enum Velocity { free, slip, no_slip, given };
  Velocity velocity = free;
  bool scalars = false;  ///< the temperature, or a diffused scalar

  /// Nothing crosses the boundary.
  bool closed() const { return velocity == slip || velocity == no_slip; }
  bool slips() const { return velocity == slip; }
  bool anything() const { return velocity != free; }
  /// Whether it fixes a diffused variable, on a face across `axis`.
  bool variable(const StateLayout& layout, int number, int axis) const {
    if (number >= layout.flow_size && closed()) return false;  // a tracer
    return layout.in_vector(number) ? anything() && (!slips() || number == 1 + axis) : scalars;
  }
};

/// What is wrong with a condition's data.
struct DataFault {
  int value;           ///< its place among the `values`; -1 if the table as a whole is at fault
  std::string demand;  ///< as "must be positive"
};

/// Gives the state outside the mesh. Every scheme takes the flux between that and the state inside,
/// and a box also fills its ghost cells with it. Jacobians differentiate it by differences.
class BoundaryCondition {
 public:
  virtual ~BoundaryCondition() = default;

  virtual Components outer(const Physics& physics, const BoundaryPoint& point) const = 0;

  /// Diffusion draws the state on the boundary to this one. Where the condition holds nothing, it
  /// sees no normal gradient instead.
  virtual Components held(const Physics& /*physics*/, const BoundaryPoint& point) const {
    return state ? point.given : point.inner;
  }
  /// The outward diffusive flux, from the one that the gradients give.
  virtual Components diffusive_flux(const Physics& /*physics*/, const BoundaryPoint& /*point*/,
                                    const Components& flux) const {
    return flux;
  }

  /// Of finite data at a face's middle. It is asked at the start, and before each step.
  virtual std::optional<DataFault> fault(const Components& /*given*/,
                                         const FacePoint& /*face*/) const {
    return std::nullopt;
  }

  /// The case's data, in position and time: the primitive fields of a state, or other values.
  /// A condition has at most one of the two.
  Formula state, values;
  bool uses_time() const { return state.uses_time || values.uses_time; }

  Holds holds;
  Beyond beyond = Beyond::extrapolated;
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
