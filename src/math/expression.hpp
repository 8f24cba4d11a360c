#pragma once

#include <array>
#include <map>
#include <memory>
#include <span>
#include <vector>

#include "math/data_field.hpp"
#include "rankine/math/pack.hpp"
#include "rankine/math/point.hpp"

namespace rankine {

/// Formulas in position and time as one graph of operations, each of which stands in it once.
class ExpressionGraph {
 public:
  enum class Operation {
    constant,
    coordinate,
    time,
    parameter,
    negate,
    add,
    subtract,
    multiply,
    divide,
    less,
    at_most,
    equal,
    both,
    either,
    choose,
    least,
    greatest,
    root,
    to_power,
    exponential,
    call,
    call_two,
    lookup
  };
  using Function = double (*)(double);
  using FunctionOfTwo = double (*)(double, double);

  struct Node {
    Operation operation;
    std::array<int, 4> inputs{-1, -1, -1, -1};  ///< earlier nodes
    /// Of a constant; a parameter's number; a coordinate's axis, where 3 and more stand for the
    /// fields.
    double value = 0;
    Function function = nullptr;
    FunctionOfTwo function_of_two = nullptr;
    const DataField* data = nullptr;  ///< that is looked up at the inputs x, y, z and t
    bool varies_in_space = false, varies_in_time = false, reads_data = false;
  };

  /// Returns the node's number. One with constant inputs becomes a constant.
  int add(Node node);
  int add(Operation operation, int a, int b = -1, int c = -1) {
    return add({.operation = operation, .inputs = {a, b, c, -1}});
  }
  int number(double value) { return add({.operation = Operation::constant, .value = value}); }
  /// Whether what varies takes only + - * and /.
  bool is_rational() const;

  std::vector<Node> nodes;
  std::vector<int> results;
  /// Values that the run sets between its steps. They count as varying in time.
  std::shared_ptr<const std::vector<double>> parameters;
  std::vector<std::shared_ptr<const DataField>> data;  ///< of the lookups
  /// Powers are then found on whole packs, and may differ from std::pow in the last digits.
  bool quick_powers = false;
  bool quick_exponentials = false;  ///< likewise

 private:
  /// Of the nodes, by all that sets them apart.
  std::map<std::array<std::int64_t, 7>, int> numbers_;
};

/// Evaluates a graph at one point after another.
class ExpressionPoint {
 public:
  /// Coordinates from `first_field` on are fields.
  ExpressionPoint(std::shared_ptr<const ExpressionGraph> graph, int first_field);

  void operator()(const Point& x, double t, const double* fields, double* results);

 private:
  std::shared_ptr<const ExpressionGraph> graph_;
  int first_field_;
  std::vector<int> inputs_, operations_;  ///< the nodes that vary
  std::vector<double> values_;
};

/// Evaluates a graph at many fixed points, a block of them for each operation. What depends on time
/// alone is found once for all points. Functions go lane by lane, so no value depends on its
/// neighbours.
class ExpressionTable {
 public:
  /// In points. Each node's block stays in the first-level cache.
  static constexpr int block_size = 128;

  explicit ExpressionTable(const ExpressionGraph& graph);

  /// Sets the time of the blocks to come, and takes the parameters as they are.
  void set_time(double t);

  /// Evaluates at up to a block of points.
  void evaluate(std::span<const Point> points);
  /// The same at `count` packs of points. input(axis, i) gives a coordinate or a field in pack i.
  template <class Input>
  void evaluate(int count, const Input& input) {
    for (int node = 0; node < std::ssize(graph_.nodes); ++node) {
      const ExpressionGraph::Node& own = graph_.nodes[node];
      if (own.operation == ExpressionGraph::Operation::coordinate)
        for (int i = 0; i < count; ++i) values_of(node)[i] = input(static_cast<int>(own.value), i);
      else if (own.varies_in_space)
        run(node, count);
    }
  }
  /// Keeps, of the block just evaluated, the parts that do not depend on time. Blocks are numbered
  /// as they are kept.
  void keep();
  /// Evaluates a kept block again, from those parts.
  void evaluate_kept(std::size_t block);

  /// The values of a formula in the last block.
  const double* result(int formula) const { return doubles(values_of(graph_.results[formula])); }

 private:
  static constexpr int packs = block_size / lanes;

  const Pack* values_of(int node) const { return &values_[static_cast<std::size_t>(node) * packs]; }
  Pack* values_of(int node) { return &values_[static_cast<std::size_t>(node) * packs]; }
  void run(int node, int count);

  const ExpressionGraph& graph_;
  std::vector<int> kept_nodes_;
  AlignedVector<Pack> values_, kept_;
};

}  // namespace rankine
