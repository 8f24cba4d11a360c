#pragma once

// Operations on all ranks. InputError and RunError are thrown on every rank or on none: code that
// may throw them on some ranks only runs inside collectively().

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "parallel/petsc.hpp"

namespace rankine {

int this_rank();
int rank_count();

/// Runs `work`, which must not communicate. If it throws on any rank, throws the lowest such rank's
/// error on all.
void collectively(const std::function<void()>& work);

/// The same for work on rank 0 alone.
void on_root(const std::function<void()>& work);

void broadcast(std::string& text, int root = 0);
void broadcast(std::vector<std::string>& texts);

void reduce(std::span<double> values, MPI_Op operation);
double reduce(double value, MPI_Op operation);
std::int64_t reduce(std::int64_t value, MPI_Op operation);

/// The values of all ranks, one rank after another, on rank 0; nothing on the others.
std::vector<double> gather_on_root(std::span<const double> values);

/// The sum of `value` over the lower ranks.
std::int64_t sum_below(std::int64_t value);

}  // namespace rankine
