#pragma once

#include "math/expression.hpp"
#include "space/terms/registry.hpp"

namespace rankine {

/// What [source] may read: the primitive fields as they are shown, and the temperature of a gas.
inline Components source_fields(const Physics& physics, const Thermodynamics* gas,
                                const Components& state) {
  Components fields = physics.primitive(state);
  if (gas != nullptr) fields[physics.layout.shown_size()] = gas->temperature(fields);
  physics.layout.complete(fields);
  return fields;
}

/// The formulas of [source].
class FormulaSource final : public CellTerm {
 public:
  static TermType<CellTerm> type() {
    return {.keys = {},
            .read = [](KeyReader& /*equation*/,
                       const Problem& problem) -> std::shared_ptr<const CellTerm> {
              return problem.source ? std::make_shared<FormulaSource>(problem) : nullptr;
            }};
  }

  explicit FormulaSource(const Problem& problem)
      : physics_(problem.physics()),
        gas_(problem.gas),
        latest_integrals_(problem.integrals),
        table_(*problem.source.graph) {
    formula = problem.source;
    reads_time = formula.uses_time;
    reads_state = formula.uses_fields;
    const ExpressionGraph& graph = *formula.graph;
    if (reads_state && !varies_in_time() && !formula.uses_position() && graph.is_rational())
      find_matrix();
    for (int v = 0; v < physics_.layout.size; ++v) {
      const ExpressionGraph::Node& result = graph.nodes[graph.results[v]];
      if (result.varies_in_space || result.varies_in_time || result.value != 0) rows_.push_back(v);
      if (result.varies_in_space && reads_state) reacting.push_back(v);
    }
  }

  Components at(const Point& x, double t, const Components& state) const override {
    Components value{};
    formula.evaluate(x, t,
                     reads_state ? source_fields(physics_, gas_.get(), state).data() : nullptr,
                     value.first(physics_.layout.size).data());
    return value;
  }

  void add_at(const TermPoints& points, PackComponents* rates) const override {
    const StateLayout& layout = physics_.layout;
    if (time_ != points.t || integrals_ != *latest_integrals_) {
      integrals_ = *latest_integrals_;
      table_.set_time(time_ = points.t);
    }
    for (std::size_t first = 0; first < points.places.size(); first += block) {
      const int count = static_cast<int>(std::min(block, points.places.size() - first));
      for (int i = 0; i < count && reads_state; ++i) {
        const PackComponents& state = points.states[first + i];
        std::copy_n(physics_.survey(state).primitive.begin(), layout.size, fields_[i].begin());
        layout.complete(fields_[i], Pack(1.0));
        if (std::cmp_greater(formula.fields_read, layout.shown_size()))
          gas_->temperatures(by_component(state.data(), 1), 1,
                             doubles(&fields_[i][layout.shown_size()]));
      }
      const auto evaluate = [&] {
        table_.evaluate(count, [&](int axis, int i) {
          return axis < 3 ? points.places[first + i][axis] : fields_[i][axis - 3];
        });
      };
      evaluate();
      if (reads_state && lift_traces(count)) evaluate();
      for (const int v : rows_)
        for (std::ptrdiff_t i = 0; i < count; ++i)
          rates[first + i][v] += load(table_.result(v) + i * lanes);
    }
  }

 private:
  static constexpr std::size_t block = ExpressionTable::block_size / lanes;

  /// A tracer or a fraction that has run out may be a little below zero, where its root has no
  /// value. At the points where the table has none, this makes those zero. False if there are none.
  bool lift_traces(int count) const {
    const StateLayout& layout = physics_.layout;
    const int first = layout.is_mixture() ? layout.fraction(1) : layout.flow_size;
    bool lifted = false;
    for (std::ptrdiff_t i = 0; i < count && first < layout.size; ++i) {
      Mask lacks(false);
      for (const int v : rows_) lacks = lacks | isnan(load(table_.result(v) + i * lanes));
      if (!any(lacks)) continue;
      lifted = true;
      for (int v = first; v < layout.shown_size(); ++v)
        fields_[i][v] = select(lacks & (fields_[i][v] < 0.0), Pack(0.0), fields_[i][v]);
    }
    return lifted;
  }

  /// Gravity is often written so. A rational function that is linear at a few arbitrary states, of
  /// very different sizes, is linear.
  void find_matrix() {
    const int size = physics_.layout.size;
    const auto arbitrary = [&](int number) {
      Components primitive{};
      for (int v = 0; v < size; ++v)
        primitive[v] = std::exp(std::sin(1.0 + 7 * number + 3 * v * v + v * number));
      return physics_.conserved(primitive);
    };
    // Powers of two keep the slopes free of rounding.
    std::vector<Entry> found;
    Components base{};
    base.fill(1);
    for (int column = 0; column < size; ++column) {
      Components doubled = base;
      doubled[column] = 2;
      const Components high = at({}, 0, doubled), low = at({}, 0, base);
      for (int row = 0; row < size; ++row) found.push_back({row, column, high[row] - low[row]});
    }
    for (int number = 0; number < 6; ++number) {
      Components state = arbitrary(number), linear{}, sizes{};
      for (double& component : state) component *= std::pow(1e6, number - 2.5);
      for (const auto& [row, column, factor] : found) {
        linear[row] += factor * state[column];
        sizes[row] += abs(factor * state[column]);
      }
      const Components value = at({}, 0, state);
      for (int row = 0; row < size; ++row)
        if (!(abs(value[row] - linear[row]) <= 1e-13 * sizes[row])) return;
    }
    matrix = found;
  }

  const Physics& physics_;
  std::shared_ptr<const Thermodynamics> gas_;
  std::shared_ptr<const std::vector<double>> latest_integrals_;
  std::vector<int> rows_;  ///< that are not zero
  mutable ExpressionTable table_;
  mutable double time_ = NAN;              ///< of the table
  mutable std::vector<double> integrals_;  ///< likewise
  mutable AlignedVector<PackComponents> fields_ = AlignedVector<PackComponents>(block);
};

}  // namespace rankine
