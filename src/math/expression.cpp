#include "math/expression.hpp"
#include <algorithm>

namespace rankine {

namespace {

using Node = ExpressionGraph::Node;
using enum ExpressionGraph::Operation;

/// One operation on `count` packs.
void apply(const Node& node, const std::array<const Pack*, 3>& in, int count, Pack* out) {
  const Pack *a = in[0], *b = in[1], *c = in[2];
  const auto each = [&](const auto& value) {
    for (int i = 0; i < count; ++i) out[i] = value(i);
  };
  const auto truth = [](const Mask& mask) { return select(mask, Pack(1.0), Pack(0.0)); };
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
      return each([&](int i) { return 1.0 - truth((a[i] == 0.0) | (b[i] == 0.0)); });
    case either:
      return each([&](int i) { return 1.0 - truth((a[i] == 0.0) & (b[i] == 0.0)); });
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
      std::transform(doubles(a), doubles(a + count), doubles(out), node.function);
      return;
    case call_two:
      std::transform(doubles(a), doubles(a + count), doubles(b), doubles(out),
                     node.function_of_two);
      return;
    default:
      return;  // an input
  }
}

}  // namespace

int ExpressionGraph::add(Node node) {
  node.varies_in_space = node.operation == coordinate;
  node.varies_in_time = node.operation == time;
  std::array<Pack, 3> constants;
  for (int k = 0; k < 3; ++k) {
    if (node.inputs[k] < 0) continue;
    const Node& input = nodes[node.inputs[k]];
    node.varies_in_space = node.varies_in_space || input.varies_in_space;
    node.varies_in_time = node.varies_in_time || input.varies_in_time;
    constants[k] = Pack(input.value);
  }
  if (node.inputs[0] >= 0 && !node.varies_in_space && !node.varies_in_time) {
    Pack value(0.0);
    apply(node, {constants.data(), &constants[1], &constants[2]}, 1, &value);
    node = {.operation = constant, .value = value.get(0)};
  }
  const auto twin = std::ranges::find_if(nodes, [&](const Node& other) {
    return other == node && std::signbit(other.value) == std::signbit(node.value);
  });
  const auto number = static_cast<int>(twin - nodes.begin());
  if (twin == nodes.end()) nodes.push_back(node);
  return number;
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
  std::array<const Pack*, 3> inputs{};
  for (int k = 0; k < 3; ++k) inputs[k] = values_of(std::max(graph_.nodes[node].inputs[k], 0));
  apply(graph_.nodes[node], inputs, count, values_of(node));
}

void ExpressionTable::set_time(double t) {
  for (int node = 0; node < std::ssize(graph_.nodes); ++node) {
    if (!graph_.nodes[node].varies_in_time || graph_.nodes[node].varies_in_space) continue;
    *values_of(node) = Pack(t);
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
