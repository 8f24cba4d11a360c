#pragma once

#include <cstdint>

namespace rankine {

/// SplitMix64's finaliser, a bijection. Checkpoints' checksums depend on it.
inline std::uint64_t mixed(std::uint64_t x) {
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
  x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
  return x ^ (x >> 31);
}

/// A random number in [-1, 1) that depends on nothing but its arguments, so that it is the same on
/// every machine and in any order of evaluation.
inline double hashed_uniform(std::uint64_t seed, std::uint64_t key) {
  const auto split_mix = [](std::uint64_t bits) { return mixed(bits + 0x9e3779b97f4a7c15); };
  return static_cast<double>(split_mix(split_mix(seed) ^ key) >> 11) * 0x1p-52 - 1;
}

}  // namespace rankine
