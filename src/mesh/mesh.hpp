#pragma once

#include <petscsys.h>

#include <filesystem>
#include <optional>

#include "math/formula.hpp"
#include "mesh/geometry/rotation.hpp"
#include "mesh/geometry/shape.hpp"

namespace rankine {

enum class MeshType { box, file, triangles, polygons };
enum class Perturbation { vertices, nested, axes, wichmann_hill };

using Index3 = std::array<int, 3>;

struct MeshOptions {
  MeshType type = MeshType::box;
  int dimension = 0;
  Point lower{}, upper{};
  Index3 cells{1, 1, 1};
  std::array<bool, 3> periodic{};
  double perturb = 0;
  Perturbation perturbation = Perturbation::vertices;
  int nested_from = 40;
  std::uint64_t seed = 1;
  Formula map, solid;
  std::optional<Rotation> rotation;  ///< by which the map closes along a periodic axis
  std::filesystem::path file;
  double scale = 1;  ///< of the file's coordinates
  bool axisymmetric = false;
  bool pointwise = false;  ///< a box's cells stand for the points of finite differences
  std::vector<std::array<std::string, 2>> periodic_sides;
  std::vector<std::string> bounding_sides;  ///< those that a boundary condition names
  std::string origin;                       ///< file and line, for messages

  bool evenly_spaced() const { return perturb == 0 && !map; }
};

/// The sides of a box: side 2 k is the lower end of axis k.
inline const std::vector<std::string> box_sides{"left", "right", "bottom", "top",
                                                "back", "front", "solid"};
inline constexpr int solid_side = 6;

struct MeshFace {
  PetscInt neighbour;  ///< its row in the global state, or -1 at a boundary
  int side;            ///< at a boundary: index into Mesh::sides
  Point area;          ///< outward
  Point centre;
  int turns = 0;  ///< of Mesh::rotation, that bring the neighbour here
};

/// This rank's part of any mesh, as set-up and output see it. Kernels use their mesh's own layout.
class Mesh {
 public:
  virtual ~Mesh() = default;

  int dimension = 0;
  int owned = 0;                ///< cells on this rank, numbered as in its part of the state
  std::int64_t first_row = 0;   ///< of those in the global state
  std::int64_t cell_count = 0;  ///< on all ranks
  std::vector<std::string> sides;
  std::vector<std::string> notes;  ///< for the log
  std::vector<std::string> warnings;
  bool revolved = false;  ///< about the x axis
  Rotation rotation;      ///< of a periodic sector; its angle is zero without one
  bool uniform = false;   ///< all cells are the same axis-aligned box
  /// Cells along each axis, if the cells fill a logical box.
  std::optional<Index3> box_cells;

  virtual Shape shape(int cell) const = 0;
  virtual double volume(int cell) const = 0;
  virtual std::vector<VolumePoint> quadrature(int cell, int count) const {
    return shape(cell).quadrature(count);
  }
  virtual std::vector<MeshFace> faces(int cell) const = 0;
  /// Calls visit(cell, face) for each face on a boundary.
  virtual void for_each_boundary_face(
      const std::function<void(int, const MeshFace&)>& visit) const = 0;

  /// Numbers that no partition changes. They order the cells and vertices in files.
  virtual std::int64_t key(int cell) const = 0;
  virtual std::vector<std::int64_t> corner_keys(int cell) const = 0;

  /// The cell that holds the point: its number on the rank that owns it, and -1 on the others.
  /// Nothing if the point is outside. Collective.
  std::optional<int> locate(const Point& point) const;

  /// Why a name is none of the `known` sides: what was noted of it, or else a suggestion.
  std::string lack_of_side(const std::string& name, const std::vector<std::string>& known) const;

  struct Measures {
    Point lower, upper;     ///< the bounding box
    double smallest_width;  ///< `h` in formulas: the least of a cell's extents across its faces
    double worst_aspect;    ///< the most of a cell's diameter over its width
    double length() const;  ///< the box's longest side
  };
  /// Collective.
  Measures measure() const;

 protected:
  /// Sets `owned`, `first_row` and `cell_count`. Collective.
  void count_cells(int owned_cells);
};

}  // namespace rankine
