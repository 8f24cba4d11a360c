#pragma once

// Operations on all ranks. InputError and RunError are thrown on every rank or on none: code that
// may throw them on some ranks only runs inside collectively().

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "parallel/petsc.hpp"
#include "parallel/slice.hpp"

namespace rankine {

int this_rank();
int rank_count();
inline Slice this_slice() { return {this_rank(), rank_count()}; }

/// The time for which this rank has run on a processor. A lone rank has none to compare with, and
/// saves the call: it gets zero.
double processor_seconds();

/// Runs `work`, which must not communicate. If it throws on any rank, throws the lowest such rank's
/// error on all.
void collectively(const std::function<void()>& work);

/// The same for work on rank 0 alone.
void on_root(const std::function<void()>& work);

void broadcast(std::string& text, int root = 0);
void broadcast(std::vector<std::string>& texts);
void broadcast(std::vector<double>& values);

/// Rank 0's value of a plain type.
template <class T>
T from_root(T value) {
  static_assert(std::is_trivially_copyable_v<T>);
  check(MPI_Bcast(&value, sizeof(T), MPI_BYTE, 0, PETSC_COMM_WORLD));
  return value;
}

void reduce(std::span<double> values, MPI_Op operation);
double reduce(double value, MPI_Op operation);
std::int64_t reduce(std::int64_t value, MPI_Op operation);

/// The sum of `value` over the lower ranks.
std::int64_t sum_below(std::int64_t value);

}  // namespace rankine
