#pragma once

#include "io/snapshot.hpp"

namespace rankine {

/// The cells that a straight line crosses. Every method is collective.
class Line {
 public:
  Line(const Mesh& mesh, const Point& from, const Point& to);

  bool misses_the_mesh() const;
  /// On rank 0, CSV with a row for each cell, at the middle of its stretch of the line.
  std::string table(const std::vector<CellField>& fields) const;

 private:
  struct Crossing {
    std::int64_t key;
    double enters, leaves;  ///< as shares of the line
    int cell;
  };

  Point from_, to_;
  std::vector<Crossing> crossings_;  ///< of this rank's cells
};

}  // namespace rankine
