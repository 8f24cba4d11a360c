#include "case/states.hpp"

#include <fmt/format.h>

#include "space/averages.hpp"
#include "space/turbulence/eddy_viscosity.hpp"

namespace rankine {

namespace {

/// Puts formulas together from those of a table.
class StateReader {
 public:
  StateReader(TableReader& table, const Problem& problem, TableReader* fallback)
      : table_(table),
        fallback_(fallback),
        problem_(problem),
        layout_(problem.physics().layout),
        formulas_(table.formulas()) {}

  Formula state() {
    for (const Fluid& fluid : problem_.fluids)
      if (table_.has_field("temperature") && fluid.gas.stiffness > 0 && !fluid.has_constant)
        table_.refuse("temperature", fmt::format("needs fluid.{}.gas_constant, which is (pressure "
                                                 "+ stiffness) / (density temperature)",
                                                 fluid.name));
    std::vector<Expression> all;
    int first = 0;
    for (const Field& field : layout_.primitive_fields) {
      const int count = field.is_vector ? layout_.vector_size : 1;
      const bool is_thermal = problem_.gas && (first == 0 || first == layout_.pressure());
      if (is_thermal || layout_.is_composition(first))
        all.emplace_back();
      else
        std::ranges::copy(formulas_of(field, count, field.is_vector || first >= layout_.flow_size),
                          std::back_inserter(all));
      first += count;
    }
    if (layout_.is_mixture())
      fill_mixture(all);
    else if (problem_.gas)
      return lacks_eddies() ? with_far_eddies(gas(all)) : gas(all);
    return formulas_.compile(all, space_and_time);
  }

  Formula composition() {
    std::vector<Expression> all, alpha;
    if (layout_.is_mixture()) {
      alpha = fractions();
      all.assign(alpha.begin() + 1, alpha.end() - 1);
    }
    for (const Field& field : layout_.tracers()) all.push_back(formulas_of(field, 1, true)[0]);
    if (layout_.is_mixture()) all.push_back(alpha.back());
    if (all.empty()) return {};
    Formula formula = formulas_.compile(all, space_and_time);
    if (!lacks_eddies()) return formula;
    formula.graph = nullptr;
    formula.evaluate = [plain = formula.evaluate, initial = problem_.initial, last = all.size() - 1,
                        size = layout_.size](const Point& x, double t, const double* /*fields*/,
                                             double* values) {
      Components w;
      initial.evaluate(x, t, nullptr, w.first(size).data());
      plain(x, t, nullptr, values);
      values[last] = w[size - 1];
    };
    return formula;
  }

 private:
  using Thermal = std::array<std::optional<Expression>, 3>;  ///< density, pressure, temperature

  TableReader& holder(const std::string& name) {
    return table_.has_field(name) || fallback_ == nullptr || !fallback_->has_field(name)
               ? table_
               : *fallback_;
  }

  bool lacks_eddies() {
    const auto& model = problem_.turbulence;
    return model && !holder(model->variable).has_field(model->variable);
  }

  /// Gives a turbulence model's variable its usual value.
  Formula with_far_eddies(Formula formula) const {
    formula.graph = nullptr;
    formula.evaluate = [plain = formula.evaluate, problem = problem_, size = layout_.size](
                           const Point& x, double t, const double* /*fields*/, double* values) {
      Components w;
      plain(x, t, nullptr, w.first(size).data());
      w[size - 1] = far_eddy_variable(problem, problem.physics().conserved(w));
      std::ranges::copy(w.first(size), values);
    };
    return formula;
  }

  std::vector<Expression> formulas_of(const Field& field, int count, bool may_lack) {
    if (lacks_eddies() && field.name == problem_.turbulence->variable)
      return {{"0", table_.origin()}};  // until the rest of the state is known
    if (!may_lack && !holder(field.name).has_field(field.name))
      table_.refuse(field.name, "is missing. Give a number or a formula");
    return holder(field.name).field(field.name, field.is_vector, count);
  }

  /// Gives a formula a name by which others can use it, with its own place in any message.
  Expression named(const Expression& expression) {
    formulas_.compile({expression}, space_and_time);
    std::string name = "state";
    while (!formulas_.objection(name).empty()) name = fmt::format("state{}", ++names_);
    formulas_.define(name, expression);
    return {name, expression.origin};
  }

  Thermal thermal_keys(TableReader& table) {
    Thermal given;
    const std::array names{layout_.primitive_fields[0].name, layout_.primitive_fields[2].name,
                           std::string("temperature")};
    for (int i = 0; i < 3; ++i)
      if (table.has_field(names[i])) given[i] = named(table.field(names[i])[0]);
    return given;
  }

  /// Leaves the temperature where the gas has a law of its own for that.
  void apply_thermal_law(Thermal& given) const {
    auto& [density, pressure, temperature] = given;
    const std::optional<Gas>& law = problem_.gas->thermal;
    if (!temperature || !law) return;
    const std::string heat = fmt::format("({} * {})", law->constant, temperature->text);
    if (!density && pressure)
      density = {fmt::format("({} + {}) / {}", pressure->text, law->stiffness, heat),
                 temperature->origin};
    if (!pressure && density)
      pressure = {fmt::format("{} * {} - {}", density->text, heat, law->stiffness),
                  temperature->origin};
  }

  /// From two of density, pressure and temperature. A table that gives fewer takes the pressure of
  /// its fallback, or else what that gives with it.
  Formula gas(std::vector<Expression>& all) {
    Thermal given = thermal_keys(table_);
    auto& [density, pressure, temperature] = given;
    const auto count = [&] {
      return std::ranges::count_if(given, [](const auto& e) { return e.has_value(); });
    };
    if (count() == 3)
      table_.refuse("temperature",
                    "is one too many: give two of density, pressure and temperature");
    if (count() < 2 && fallback_ != nullptr) {
      const Thermal others = thermal_keys(*fallback_);
      Thermal whole = others;
      apply_thermal_law(whole);
      if (!pressure && whole[1]) pressure = named(*whole[1]);
      for (const int i : {0, 2})
        if (count() < 2 && !given[i]) given[i] = others[i];
    }
    if (count() < 2)
      table_.refuse(
          density ? "pressure" : "density",
          "is missing. Give a number or a formula for two of density, pressure and temperature");
    apply_thermal_law(given);
    all[0] = density.value_or(temperature.value_or(Expression{}));
    all[layout_.pressure()] = pressure.value_or(temperature.value_or(Expression{}));
    Formula formula = formulas_.compile(all, space_and_time);
    if (density && pressure) return formula;

    // The temperature stands in the place of what is missing.
    formula.graph = nullptr;
    formula.evaluate = [plain = formula.evaluate, gas = problem_.gas, size = layout_.size,
                        missing = density ? layout_.pressure() : 0](
                           const Point& x, double t, const double* /*fields*/, double* values) {
      Components w;
      plain(x, t, nullptr, w.first(size).data());
      const double wanted = std::exchange(w[missing], 0);
      w = missing == 0 ? gas->at_pressure(w, wanted) : gas->at_density(w, wanted);
      std::ranges::copy(w.first(size), values);
    };
    return formula;
  }

  /// That of each fluid, and then by how much their sum exceeds 1.
  std::vector<Expression> fractions() {
    const auto given_in = [&](TableReader& table) {
      return std::ranges::count_if(layout_.fluids, [&](const std::string& fluid) {
        return table.has_field("fraction_" + fluid);
      });
    };
    TableReader& table = given_in(table_) == 0 && fallback_ != nullptr ? *fallback_ : table_;
    std::vector<Expression> all(layout_.fluids.size());
    std::vector<std::string> terms;
    std::optional<std::size_t> rest;
    std::string origin;
    for (std::size_t k = 0; k < all.size(); ++k) {
      const std::string key = "fraction_" + layout_.fluids[k];
      if (table.has_field(key)) {
        all[k] = named(table.field(key)[0]);
        terms.push_back(all[k].text);
        origin = all[k].origin;
      } else if (std::exchange(rest, k)) {
        table.refuse(key,
                     "is missing. Give the fractions of all fluids, or of all but one, which takes "
                     "the rest");
      }
    }
    const std::string sum = named({joined(terms, " + "), origin}).text;
    if (rest) all[*rest] = named({fmt::format("1 - {}", sum), origin});
    for (Expression& own : all)
      if (!rest) own = named({fmt::format("{} / {}", own.text, sum), own.origin});
    all.push_back({rest ? "0" : sum + " - 1", origin});
    return all;
  }

  /// The table's own density of a fluid, or its temperature, or else the fallback's.
  Expression density_of(const Fluid& fluid, const Expression& pressure) {
    const std::string key = "density_" + fluid.name;
    for (TableReader* table : {&table_, fallback_}) {
      if (table == nullptr) continue;
      const bool has_temperature = table->has_field("temperature");
      if (has_temperature && table->has_field(key))
        table->refuse("temperature",
                      "is one too many: give each fluid's density, or one temperature for all");
      if (table->has_field(key)) return named(table->field(key)[0]);
      if (!has_temperature) continue;
      const Expression temperature = named(table->field("temperature")[0]);
      return named({fmt::format("({} + {}) / ({} * {})", pressure.text, fluid.gas.stiffness,
                                fluid.gas.constant, temperature.text),
                    temperature.origin});
    }
    table_.refuse(key, "is missing. Give each fluid's density, or one temperature for all");
  }

  void fill_mixture(std::vector<Expression>& all) {
    const std::vector<Expression> alpha = fractions();
    const Expression pressure = all[layout_.pressure()] =
        named(formulas_of({"pressure"}, 1, false)[0]);
    std::vector<std::string> masses;
    for (int k = layout_.fluid_count() - 1; k >= 0; --k) {
      const Expression density = density_of(problem_.fluids[k], pressure);
      masses.push_back(fmt::format("{} * {}", alpha[k].text, density.text));
      all[0] = {joined(masses, " + "), density.origin};
      if (k == 0) continue;
      all[layout_.fraction(k)] = alpha[k];
      all[layout_.mass(k)] = {masses.back(), density.origin};
    }
    all.push_back(alpha.back());
  }

  TableReader &table_, *fallback_;
  const Problem& problem_;
  const StateLayout& layout_;
  FormulaCompiler formulas_;
  int names_ = 0;
};

/// The names of the fields, but for a mixture's density and composition.
std::vector<std::string> plain_names(const StateLayout& layout, const std::vector<Field>& fields) {
  std::vector<std::string> names;
  for (int first = 0; const Field& field : fields) {
    if (!layout.is_mixture() || (first > 0 && !layout.is_composition(first)))
      names.push_back(field.name);
    first += field.is_vector ? layout.vector_size : 1;
  }
  return names;
}

}  // namespace

std::vector<std::string> state_keys(const Problem& problem) {
  const StateLayout& layout = problem.physics().layout;
  std::vector<std::string> keys = plain_names(layout, layout.primitive_fields);
  if (problem.gas) keys.emplace_back("temperature");
  for (const std::string& fluid : layout.fluids)
    keys.insert(keys.end(), {"fraction_" + fluid, "density_" + fluid});
  return keys;
}

Formula read_state(TableReader& table, const Problem& problem, TableReader* fallback) {
  return StateReader(table, problem, fallback).state();
}

bool is_tracer(const std::string& key, const Problem& problem) {
  return std::ranges::any_of(problem.physics().layout.tracers(),
                             [&](const Field& field) { return lower_case(field.name) == key; });
}

Formula read_tracers(TableReader table, const Problem& problem) {
  std::vector<Expression> all;
  for (const Field& field : problem.physics().layout.tracers())
    all.push_back(table.field(field.name)[0]);
  return all.empty() ? Formula{} : table.formulas().compile(all, space_and_time);
}

Formula read_composition(TableReader& table, const Problem& problem, TableReader* fallback) {
  return StateReader(table, problem, fallback).composition();
}

Formula read_source(TableReader table, const Problem& problem,
                    const std::vector<std::string>& integrals) {
  const StateLayout& layout = problem.physics().layout;
  std::vector<std::string> keys = plain_names(layout, layout.conserved_fields);
  for (const std::string& fluid : layout.fluids) keys.push_back("mass_" + fluid);
  table.check_keys(keys);
  if (std::ranges::none_of(keys, [&](const std::string& key) { return table.has_field(key); }))
    return {};

  std::vector<Expression> all;
  for (const Field& field : layout.conserved_fields)
    if (std::ranges::count(keys, field.name) == 0)
      all.push_back({"0", table.origin()});
    else
      std::ranges::copy(
          table.field(field.name, field.is_vector, field.is_vector ? layout.vector_size : 1),
          std::back_inserter(all));
  Scope scope{.space = true,
              .time = true,
              .fields = component_names(layout.shown(layout.primitive_fields), layout.vector_size),
              .first_weak = static_cast<std::size_t>(layout.shown_size()),
              .parameters = integrals,
              .parameter_values = problem.integrals};
  if (problem.gas) scope.fields.emplace_back("temperature");
  for (const std::string& fluid : layout.fluids) {  // A mixture's density is the sum of its masses.
    const Expression own = table.field("mass_" + fluid)[0];
    table.formulas().compile({own}, scope);
    all[0] = {fmt::format("{} + ({})", all[0].text, own.text), own.origin};
  }
  return table.formulas().compile(all, scope);
}

}  // namespace rankine
