#include <gtest/gtest.h>

#include "parallel/petsc.hpp"

// Meshes are connected by collective calls, here on one rank.
int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  const rankine::Session session(1, argv);
  return RUN_ALL_TESTS();
}
