#include "start/named_fields.hpp"

#include <fmt/format.h>

#include "parallel/mail.hpp"
#include "rankine/error.hpp"
#include "space/averages.hpp"
#include "text/spelling.hpp"

namespace rankine {
namespace {

CellField read_field(const NamedFields& fields, const Field& field, const Problem& problem) {
  const auto has = [&](const std::string& name) {
    return std::ranges::count(fields.names, name) > 0;
  };
  if (has(field.name)) return fields.read(field);
  Field other = field, temperature = field;
  other.name = field.name == "density" ? "pressure" : "density";
  temperature.name = "temperature";
  if (!problem.gas || (field.name != "density" && field.name != "pressure") || !has(other.name) ||
      !has(temperature.name))
    throw InputError(fmt::format("{} has no field {}. It has {}", fields.file.string(), field.name,
                                 fields.names.empty() ? "none" : joined(fields.names)));
  CellField result = fields.read(other);
  const CellField temperatures = fields.read(temperature);
  for (std::size_t i = 0; i < result.values.size(); ++i) {
    const double heat = problem.gas->constant * temperatures.values.at(i);
    result.values[i] *= field.name == "density" ? 1 / heat : heat;
  }
  return result;
}

}  // namespace

std::vector<Components> conserved_states(const NamedFields& fields, const Problem& problem) {
  const Physics& physics = problem.physics();
  std::vector<Components> states(fields.count);
  std::int64_t faulty = fields.count;
  std::string fault;
  const auto note = [&](std::int64_t cell, const std::string& what) {
    if (cell >= faulty) return;
    faulty = cell;
    fault = fmt::format("in {}, {} at {}", fields.file.string(), what, fields.name_cell(cell));
  };

  int first = 0;
  for (const Field& field : physics.layout.primitive_fields) {
    const int width = field.is_vector ? physics.layout.vector_size : 1;
    const CellField given = read_field(fields, field, problem);
    if (given.width < width)
      throw InputError(fmt::format("{} of {} is no vector", field.name, fields.file.string()));
    for (std::int64_t cell = 0; cell < fields.count; ++cell)
      for (int k = 0; k < given.width; ++k)
        if (const double value = given.values[cell * given.width + k]; k < width)
          states[cell][first + k] = value;
        else if (value != 0 && cell < faulty)
          note(cell, fmt::format("{} has more components than this case, and they are not zero",
                                 field.name));
    first += width;
  }
  for (std::int64_t cell = 0; cell < fields.count; ++cell) {
    const Components primitive = std::exchange(states[cell], physics.conserved(states[cell]));
    // Single precision may have rounded a value across its bound.
    for (const double factor : {1 - 1e-7, 1 + 1e-7})
      if (physics.bounded() && !physics.admissible(states[cell])) {
        Components nudged = primitive;
        nudged[0] *= factor;
        states[cell] = physics.conserved(nudged);
      }
    if (cell < faulty && !physics.admissible(states[cell]))
      note(cell, describe_fault(physics.layout, primitive) +
                     (physics.bounded() ? ", outside scheme.bounds," : ""));
  }
  refuse_first(sum_below(fields.count) + faulty, fault);
  return states;
}

void check_gas_law(const NamedFields& fields, double gas_constant) {
  std::vector<std::vector<double>> all;
  for (const char* name : {"density", "pressure", "temperature"}) {
    if (std::ranges::count(fields.names, name) == 0) return;
    all.push_back(fields.read({.name = name}).values);
  }
  std::int64_t cell = 0;
  while (cell < fields.count &&
         !(abs(all[0][cell] * gas_constant * all[2][cell] / all[1][cell] - 1) > 1e-5))
    ++cell;
  refuse_first(sum_below(fields.count) + cell,
               cell == fields.count
                   ? ""
                   : fmt::format("in {}, density, pressure and temperature disagree at {}. Save "
                                 "only two of them",
                                 fields.file.string(), fields.name_cell(cell)));
}

}  // namespace rankine
