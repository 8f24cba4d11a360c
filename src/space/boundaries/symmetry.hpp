#pragma once

#include "space/boundaries/wall.hpp"

namespace rankine {

/// A wall that is a mirror whatever presses on it, and wherever it meets another.
struct Symmetry : Wall {
  static BoundaryType type() {
    return boundary_type<Symmetry>("symmetry", "a mirror plane")
        .known_as({"sym", "symmetry-plane", "symmetric", "mirror"});
  }

  explicit Symmetry(KeyReader& keys) : Wall(keys) { beyond = Beyond::symmetric; }
};

}  // namespace rankine
