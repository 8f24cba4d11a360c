#include "math/expression.hpp"

#include <algorithm>
#include <bit>

namespace rankine {

namespace {

using Node = ExpressionGraph::Node;
using enum ExpressionGraph::Operation;

/// One operation on `count` doubles or packs.
template <class T>
RANKINE_INLINE void apply(const Node& node, const std::array<const T*, 4>& in, int count, T* out) {
  using std::exp, std::pow;
  const T *a = in[0], *b = in[1], *c = in[2];
  const auto each = [&](const auto& value) {
    for (int i = 0; i < count; ++i) out[i] = value(i);
  };
  const auto each_lane = [&](const auto& value) {
    const auto lane = [&](int k, int i) { return reinterpret_cast<const double*>(in[k])[i]; };
    for (int i = 0; i < count * (std::is_same_v<T, Pack> ? lanes : 1); ++i)
      reinterpret_cast<double*>(out)[i] = value([&](int k) { return lane(k, i); });
  };
  const auto truth = [](const auto& condition) { return select(condition, T(1.0), T(0.0)); };
  switch (node.operation) {
    case negate:
      return each([&](int i) { return -a[i]; });
    case add:
      return each([&](int i) { return a[i] + b[i]; });
    case subtract:
      return each([&](int i) { return a[i] - b[i]; });
    case multiply:
      return each([&](int i) { return a[i] * b[i]; });
    case divide:
      return each([&](int i) { return a[i] / b[i]; });
    case less:
      return each([&](int i) { return truth(a[i] < b[i]); });
    case at_most:
      return each([&](int i) { return truth(a[i] <= b[i]); });
    case equal:
      return each([&](int i) { return truth(a[i] == b[i]); });
    case both:
      return each([&](int i) { return 1.0 - max(truth(a[i] == 0.0), truth(b[i] == 0.0)); });
    case either:
      return each([&](int i) { return 1.0 - min(truth(a[i] == 0.0), truth(b[i] == 0.0)); });
    case choose:
      return each([&](int i) { return select(a[i] == 0.0, c[i], b[i]); });
    case least:
      return each([&](int i) { return min(b[i], a[i]); });
    case greatest:
      return each([&](int i) { return max(b[i], a[i]); });
    case root:
      return each([&](int i) { return sqrt(a[i]); });
    case to_power:
      return each([&](int i) { return pow(a[i], b[i]); });
    case exponential:
      return each([&](int i) { return exp(a[i]); });
    case call:
      return each_lane([&](const auto& input) { return node.function(input(0)); });
    case call_two:
      return each_lane([&](const auto& input) { return node.function_of_two(input(0), input(1)); });
    case lookup:
      return each_lane([&](const auto& input) {
        return node.data->at({input(0), input(1), input(2), input(3)});
      });
    default:
      return;  // an input
  }
}

/// Where its inputs are. Those that it lacks get any place.
template <class Place>
RANKINE_INLINE auto inputs_of(const Node& node, const Place& place) {
  const auto of = [&](int k) { return place(std::max(node.inputs[k], 0)); };
  return std::array{of(0), of(1), of(2), of(3)};
}

}  // namespace

int ExpressionGraph::add(Node node) {
  node.varies_in_space = node.operation == coordinate;
  node.varies_in_time = node.operation == time || node.operation == parameter;
  node.reads_data = node.operation == lookup;
  for (const int number : node.inputs) {
    if (number < 0) continue;
    const Node& input = nodes[number];
    node.varies_in_space = node.varies_in_space || input.varies_in_space;
    node.varies_in_time = node.varies_in_time || input.varies_in_time;
    node.reads_data = node.reads_data || input.reads_data;
  }
  if (node.inputs[0] >= 0 && !node.varies_in_space && !node.varies_in_time) {
    double value = 0;
    apply(node, inputs_of(node, [&](int k) -> const double* { return &nodes[k].value; }), 1,
          &value);
    node = {.operation = constant, .value = value};
  }
  const auto address = [](auto pointer) { return reinterpret_cast<std::intptr_t>(pointer); };
  const auto [known, is_new] = numbers_.try_emplace(
      {static_cast<int>(node.operation), node.inputs[0], node.inputs[1], node.inputs[2],
       node.inputs[3], std::bit_cast<std::int64_t>(node.value),
       address(node.function) | address(node.function_of_two) | address(node.data)},
      static_cast<int>(nodes.size()));
  if (is_new) nodes.push_back(node);
  return known->second;
}

bool ExpressionGraph::is_rational() const {
  return std::ranges::all_of(nodes, [](const Node& node) { return node.operation <= divide; });
}

ExpressionPoint::ExpressionPoint(std::shared_ptr<const ExpressionGraph> graph, int first_field)
    : graph_(std::move(graph)), first_field_(first_field) {
  for (const Node& node : graph_->nodes) {
    if (node.operation != constant)
      (node.inputs[0] < 0 ? inputs_ : operations_).push_back(static_cast<int>(values_.size()));
    values_.push_back(node.value);
  }
}

void ExpressionPoint::operator()(const Point& x, double t, const double* fields, double* results) {
  const Node* nodes = graph_->nodes.data();
  double* values = values_.data();
  for (const int i : inputs_) {
    const int number = static_cast<int>(nodes[i].value);
    values[i] = nodes[i].operation == time        ? t
                : nodes[i].operation == parameter ? (*graph_->parameters)[number]
                : number < first_field_           ? x[number]
                                                  : fields[number - first_field_];
  }
  for (const int i : operations_)
    apply(nodes[i], inputs_of(nodes[i], [&](int k) -> const double* { return values + k; }), 1,
          values + i);
  for (const int i : graph_->results) *results++ = values[i];
}

ExpressionTable::ExpressionTable(const ExpressionGraph& graph)
    : graph_(graph), values_(graph.nodes.size() * packs, Pack(0.0)) {
  const auto need = [&](int node) {
    if (node >= 0 && graph.nodes[node].varies_in_space && !graph.nodes[node].varies_in_time &&
        std::ranges::count(kept_nodes_, node) == 0)
      kept_nodes_.push_back(node);
  };
  for (int node = 0; node < std::ssize(graph.nodes); ++node) {
    if (graph.nodes[node].operation == constant)
      std::fill_n(values_of(node), packs, Pack(graph.nodes[node].value));
    if (graph.nodes[node].varies_in_time) std::ranges::for_each(graph.nodes[node].inputs, need);
  }
  std::ranges::for_each(graph.results, need);
}

void ExpressionTable::run(int node, int count) {
  const Node& own = graph_.nodes[node];
  apply(own, inputs_of(own, [&](int k) -> const Pack* { return values_of(k); }), count,
        values_of(node));
}

void ExpressionTable::set_time(double t) {
  for (int node = 0; node < std::ssize(graph_.nodes); ++node) {
    const Node& own = graph_.nodes[node];
    if (!own.varies_in_time || own.varies_in_space) continue;
    *values_of(node) =
        Pack(own.operation == parameter ? (*graph_.parameters)[static_cast<int>(own.value)] : t);
    run(node, 1);
    std::fill_n(values_of(node) + 1, packs - 1, *values_of(node));
  }
}

void ExpressionTable::evaluate(std::span<const Point> points) {
  for (int node = 0; node < std::ssize(graph_.nodes); ++node) {
    const Node& own = graph_.nodes[node];
    if (own.operation == coordinate)
      std::ranges::transform(
          points, doubles(values_of(node)),
          [axis = static_cast<int>(own.value)](const Point& x) { return x[axis]; });
    if (own.varies_in_space) run(node, packs_for(static_cast<int>(points.size())));
  }
}

void ExpressionTable::keep() {
  for (const int node : kept_nodes_)
    kept_.insert(kept_.end(), values_of(node), values_of(node) + packs);
}

void ExpressionTable::evaluate_kept(std::size_t block) {
  const Pack* from = kept_.data() + block * kept_nodes_.size() * packs;
  for (const int node : kept_nodes_) {
    std::copy_n(from, packs, values_of(node));
    from += packs;
  }
  for (int node = 0; node < std::ssize(graph_.nodes); ++node)
    if (graph_.nodes[node].varies_in_space && graph_.nodes[node].varies_in_time) run(node, packs);
}

}  // namespace rankine
