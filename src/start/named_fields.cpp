#include "start/named_fields.hpp"

#include <fmt/format.h>

#include "parallel/mail.hpp"
#include "rankine/error.hpp"
#include "space/averages.hpp"
#include "text/spelling.hpp"

namespace rankine {
namespace {

/// The primitive states of a file's cells.
class Primitives {
 public:
  Primitives(const NamedFields& fields, const Problem& problem)
      : fields_(fields),
        problem_(problem),
        layout_(problem.physics().layout),
        rows_(fields.count * layout_.size),
        faulty_(fields.count) {
    int first = 0;
    for (const Field& field : layout_.primitive_fields) {
      if (!layout_.is_composition(first) && !(layout_.is_mixture() && first == 0))
        take(field, first);
      first += field.is_vector ? layout_.vector_size : 1;
    }
    if (layout_.is_mixture()) take_mixture();
    if (from_temperature_ >= 0) take_temperature();
  }

  std::vector<double> conserved() && {
    const Physics& physics = problem_.physics();
    for (std::int64_t cell = 0; cell < fields_.count; ++cell) {
      const Components primitive = cell_state(rows_.data(), layout_.size, cell);
      Components state = physics.conserved(primitive);
      // Single precision may have rounded a value across its bound.
      for (const double factor : {1 - 1e-7, 1 + 1e-7})
        if (physics.bounded() && !physics.admissible(state)) {
          Components nudged = primitive;
          nudged[0] *= factor;
          state = physics.conserved(nudged);
        }
      if (cell < faulty_ && !physics.admissible(state))
        note(cell, describe_fault(layout_, primitive) +
                       (physics.bounded() ? ", outside scheme.bounds," : ""));
      std::ranges::copy(state.first(layout_.size), &at(cell, 0));
    }
    refuse_first(sum_below(fields_.count) + faulty_, fault_);
    return std::move(rows_);
  }

 private:
  bool has(const std::string& name) const { return std::ranges::count(fields_.names, name) > 0; }
  double& at(std::int64_t cell, int v) { return rows_[cell * layout_.size + v]; }

  void note(std::int64_t cell, const std::string& what) {
    if (cell >= faulty_) return;
    faulty_ = cell;
    fault_ = fmt::format("in {}, {} at {}", fields_.file.string(), what, fields_.name_cell(cell));
  }

  CellField read(const Field& field) const {
    if (has(field.name)) return fields_.read(field);
    throw InputError(fmt::format("{} has no field {}. It has {}", fields_.file.string(), field.name,
                                 fields_.names.empty() ? "none" : joined(fields_.names)));
  }
  std::vector<double> scalars(const std::string& name) const {
    CellField field = read({name});
    if (field.width != 1)
      throw InputError(fmt::format("{} of {} is a vector", name, fields_.file.string()));
    return std::move(field.values);
  }

  void take(const Field& field, int first) {
    const bool may_follow =
        problem_.gas && (first == 0 || (first == layout_.pressure() && !layout_.is_mixture()));
    if (!has(field.name) && may_follow && from_temperature_ < 0 && has("temperature")) {
      from_temperature_ = first;
      return;
    }
    if (!has(field.name) && first >= layout_.flow_size) return;
    const int width = field.is_vector ? layout_.vector_size : 1;
    const CellField given = read(field);
    if (given.width < width)
      throw InputError(fmt::format("{} of {} is no vector", field.name, fields_.file.string()));
    for (std::int64_t cell = 0; cell < fields_.count; ++cell)
      for (int k = 0; k < given.width; ++k)
        if (const double value = given.values[cell * given.width + k]; k < width)
          at(cell, first + k) = value;
        else if (value != 0 && cell < faulty_)
          note(cell, fmt::format("{} has more components than this case, and they are not zero",
                                 field.name));
  }

  /// One may be left out. The others are scaled to a sum of 1, which single precision misses.
  std::vector<std::vector<double>> fractions() {
    std::vector<std::vector<double>> all(layout_.fluids.size());
    std::vector<double> sums(fields_.count);
    std::optional<std::size_t> rest;
    for (std::size_t k = 0; k < all.size(); ++k) {
      const std::string name = "fraction_" + layout_.fluids[k];
      if (!rest && !has(name)) {
        rest = k;
        continue;
      }
      all[k] = scalars(name);
      std::ranges::transform(sums, all[k], sums.begin(), std::plus{});
    }
    for (std::int64_t cell = 0; cell < fields_.count; ++cell) {
      if (rest) all[*rest].push_back(max(1 - sums[cell], 0.0));
      const double sum = sums[cell] + (rest ? all[*rest].back() : 0);
      if (abs(sum - 1) > fraction_sum_tolerance)
        note(cell, fmt::format("the fractions sum to {:.6g}, and not to 1,", sum));
      for (std::vector<double>& own : all) own[cell] /= sum;
    }
    return all;
  }

  /// With each fluid's mass or its own density, or else one temperature.
  void take_mixture() {
    const std::vector<std::vector<double>> alpha = fractions();
    const auto has_amount = [&](const std::string& fluid) {
      return has("mass_" + fluid) || has("density_" + fluid);
    };
    if (std::ranges::none_of(layout_.fluids, has_amount) && has("temperature"))
      from_temperature_ = 0;
    for (int k = 0; k < layout_.fluid_count(); ++k) {
      const std::string& fluid = layout_.fluids[k];
      for (std::int64_t cell = 0; cell < fields_.count && k > 0; ++cell)
        at(cell, layout_.fraction(k)) = alpha[k][cell];
      if (from_temperature_ == 0) continue;
      const bool is_mass = has("mass_" + fluid);
      const std::vector<double> given = scalars((is_mass ? "mass_" : "density_") + fluid);
      for (std::int64_t cell = 0; cell < fields_.count; ++cell) {
        const double mass = is_mass ? given[cell] : alpha[k][cell] * given[cell];
        at(cell, 0) += mass;
        if (k > 0) at(cell, layout_.mass(k)) = mass;
      }
    }
  }

  void take_temperature() {
    const std::vector<double> temperatures = scalars("temperature");
    for (std::int64_t cell = 0; cell < fields_.count; ++cell) {
      const Components w = cell_state(rows_.data(), layout_.size, cell);
      const Components whole = from_temperature_ == 0
                                   ? problem_.gas->at_pressure(w, temperatures[cell])
                                   : problem_.gas->at_density(w, temperatures[cell]);
      std::ranges::copy(whole.first(layout_.size), &at(cell, 0));
    }
  }

  const NamedFields& fields_;
  const Problem& problem_;
  const StateLayout& layout_;
  std::vector<double> rows_;
  int from_temperature_ = -1;  ///< the component that the file gives by way of that
  std::int64_t faulty_;        ///< the first such cell
  std::string fault_;
};

}  // namespace

std::vector<double> conserved_states(const NamedFields& fields, const Problem& problem) {
  return Primitives(fields, problem).conserved();
}

void check_gas_law(const NamedFields& fields, const Problem& problem,
                   std::span<const double> states) {
  if (!problem.gas || std::ranges::count(fields.names, "temperature") == 0) return;
  const Physics& physics = problem.physics();
  const std::vector<double> given = fields.read({.name = "temperature"}).values;
  const auto agrees = [&](std::int64_t cell) {
    const Components w = physics.primitive(cell_state(states.data(), physics.layout.size, cell));
    return !(abs(given[cell] / problem.gas->temperature(w) - 1) > 1e-5);
  };
  std::int64_t cell = 0;
  while (cell < fields.count && agrees(cell)) ++cell;
  refuse_first(sum_below(fields.count) + cell,
               cell == fields.count
                   ? ""
                   : fmt::format("in {}, density, pressure and temperature disagree at {}. Save "
                                 "only two of them",
                                 fields.file.string(), fields.name_cell(cell)));
}

}  // namespace rankine
