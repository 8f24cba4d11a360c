#pragma once

#include "rankine/space/packs.hpp"
#include "weno/fit.hpp"

namespace rankine {

/// Weighted least squares by Gram-Schmidt on monomials in order of degree, so that one
/// factorisation fits every lower degree too. It leaves out a monomial that the stencil cannot tell
/// from the earlier ones, as across a mesh that is one cell thick.
class GradedFit {
 public:
  /// `means` is as for fit_polynomial(). Members count less the farther away they are.
  GradedFit(const Matrix& means, int dimension);

  bool is_complete() const { return std::ssize(kept_) == size_; }

  /// The coefficients of the first `count` monomials, for the members' values less the cell's.
  std::vector<Components> solve(std::span<const Components> changes, int count) const;
  /// The share of each component's changes that those monomials leave unexplained.
  Components misfit(std::span<const Components> changes, int count) const;

 private:
  std::vector<Components> project(std::span<const Components> changes, int count) const;

  int size_;
  std::vector<double> weights_;
  std::vector<int> kept_;
  std::vector<std::vector<double>> q_, r_;  ///< the columns of Q and of R, for those kept
};

}  // namespace rankine
