#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <map>
#include <string>

#include "mesh/topology/topology.hpp"
#include "rankine/error.hpp"

namespace rankine {

/// Expects an InputError whose message holds all of `words`.
template <class Action>
void expect_refusal(Action action, std::initializer_list<std::string> words) {
  try {
    action();
    ADD_FAILURE() << "accepted; expected an error with: " << *words.begin();
  } catch (const InputError& error) {
    const std::string message = error.what();
    for (const std::string& word : words)
      EXPECT_NE(message.find(word), message.npos) << word << " is not in: " << message;
  }
}

inline bool has_note(const MeshData& mesh, const std::string& word) {
  return std::ranges::any_of(mesh.notes, [&](auto& note) { return note.find(word) != note.npos; });
}

inline double total_volume(const MeshData& mesh) {
  double sum = 0;
  for (int cell = 0; cell < mesh.cell_count(); ++cell) sum += mesh.shape(cell).volume();
  return sum;
}

using FaceCounts = std::map<std::string, int>;

inline FaceCounts faces_per_side(const Topology& topology) {
  FaceCounts counts;
  for (const FarAcross& across : topology.faces)
    if (across.cell < 0) ++counts[topology.sides.at(across.side)];
  return counts;
}

/// Neighbours must name each other and, once shifted, share their face's corners to the bit.
inline void expect_conforming(const MeshData& mesh, const Topology& topology) {
  const auto corners_of = [&](int cell, int face, const Point& shift) {
    const Shape shape = mesh.shape(cell);
    const auto& faces = face_corners(shape.type, static_cast<int>(shape.corners.size()));
    std::vector<std::array<double, 3>> points;
    for (const int i : faces[face]) points.push_back(shape.corners[i] + shift);
    std::ranges::sort(points);
    return points;
  };
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    ASSERT_GT(mesh.shape(cell).volume(), 0);
    for (int face = 0; face < topology.offsets[cell + 1] - topology.offsets[cell]; ++face) {
      const FarAcross& across = topology.across(cell, face);
      if (across.cell < 0) continue;
      const int other = static_cast<int>(across.cell);
      const FarAcross& back = topology.across(other, across.face);
      ASSERT_EQ(across.side, -1);
      ASSERT_EQ(back.cell, cell);
      ASSERT_EQ(back.face, face);
      ASSERT_EQ(back.shift + across.shift, Point{});
      ASSERT_EQ(corners_of(cell, face, {}), corners_of(other, across.face, across.shift));
    }
  }
}

}  // namespace rankine
