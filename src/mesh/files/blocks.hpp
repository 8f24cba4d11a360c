#pragma once

#include "mesh/files/elements.hpp"

namespace rankine {

/// A structured block of points, with i fastest. A block that is one point thick is in 2D.
struct Block {
  using Index = std::array<std::int64_t, 3>;

  Index points{1, 1, 1};
  std::int64_t first_tag = 0;  ///< of its nodes

  int dimension() const;
  std::int64_t point_count() const { return points[0] * points[1] * points[2]; }
  std::int64_t cell_count() const;
  std::int64_t tag(const Index& index) const {
    return first_tag + (index[2] * points[1] + index[1]) * points[0] + index[0];
  }

  /// The group of a face, from its lowest and highest corners, or 0 to name it as its side.
  using GroupOf = std::function<int(const Index& lower, const Index& upper)>;
  /// Adds the cells from place `from` up to `to`, and their faces on the block's sides. Those are
  /// the six groups from `first_group` on, with names such as block1-imin for `number` 1.
  void add_cells(std::int64_t from, std::int64_t to, int number, int first_group, ElementFile& mesh,
                 const GroupOf& group_of = nullptr) const;
};

}  // namespace rankine
