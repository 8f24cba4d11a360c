#pragma once

#include <cmath>
#include <functional>
#include <map>
#include <memory>

#include "rankine/space/law.hpp"

namespace rankine {

/// A number in the [equation] table, or for a reconstruction in [scheme].
struct Parameter {
  std::string name;
  double standard;
  std::string help;
  double above = -HUGE_VAL;  ///< values must be greater than this
};

using Parameters = std::map<std::string, double>;

namespace detail {

/// Whether an equation reads `equation.velocity`.
enum class VelocityField { unused, optional, required };

struct EquationEntry {
  std::string name, help;
  std::vector<Parameter> parameters;
  std::function<std::shared_ptr<const Law>(int dimension, const Parameters&)> make;
  VelocityField velocity = VelocityField::unused;
  bool viscous = false;
};

/// The built-in equations, then those that the program has added.
std::vector<EquationEntry>& equations();

}  // namespace detail

}  // namespace rankine
