#pragma once

// A number type that counts the floating-point operations of a formula, as a compiler would emit
// them: a repeated operation counts once, and one whose result is unused not at all.

#include <array>
#include <map>
#include <set>
#include <tuple>
#include <vector>

#include "rankine/math/number.hpp"

namespace rankine {

class Counted {
 public:
  /// An input, unlike any other.
  Counted() : Counted(' ', 0, {}, static_cast<double>(nodes().size())) {}
  Counted(double constant) : Counted('#', 0, {}, constant) {}  // NOLINT: constants mix in

  friend Counted operator+(Counted a, Counted b) { return {'+', 1, {a.id_, b.id_}}; }
  friend Counted operator-(Counted a, Counted b) { return {'-', 1, {a.id_, b.id_}}; }
  friend Counted operator*(Counted a, Counted b) {
    return a.id_ == Counted(1.0).id_ ? b : Counted('*', 1, {a.id_, b.id_});
  }
  friend Counted operator/(Counted a, Counted b) { return {'/', 1, {a.id_, b.id_}}; }
  friend Counted sqrt(Counted a) { return {'r', 1, {a.id_}}; }

  // Signs, comparisons and choices are not arithmetic.
  friend Counted operator-(Counted a) { return {'n', 0, {a.id_}}; }
  friend Counted abs(Counted a) { return {'a', 0, {a.id_}}; }
  friend Counted min(Counted a, Counted b) { return {'m', 0, {a.id_, b.id_}}; }
  friend Counted max(Counted a, Counted b) { return {'M', 0, {a.id_, b.id_}}; }
  friend Counted operator<=(Counted a, Counted b) { return {'<', 0, {a.id_, b.id_}}; }
  friend Counted operator>=(Counted a, Counted b) { return b <= a; }
  friend Counted operator|(Counted a, Counted b) { return {'|', 0, {a.id_, b.id_}}; }
  friend Counted select(Counted c, Counted a, Counted b) { return {'?', 0, {c.id_, a.id_, b.id_}}; }

  /// The operations that lead to these results.
  template <class Results>
  static int flops(const Results& results) {
    std::set<int> needed;
    for (const Counted& result : results) needed.insert(result.id_);
    int sum = 0;
    while (!needed.empty()) {  // Operands come before their results.
      const Node& node = nodes()[needed.extract(std::prev(needed.end())).value()];
      sum += node.cost;
      needed.insert(node.operands.begin(), node.operands.end());
    }
    return sum;
  }

 private:
  struct Node {
    int cost;
    std::vector<int> operands;
  };
  static std::vector<Node>& nodes() {
    static std::vector<Node> all;
    return all;
  }

  Counted(char operation, int cost, const std::vector<int>& operands, double value = 0) {
    static std::map<std::tuple<char, std::vector<int>, double>, int> known;
    const auto [entry, is_new] = known.try_emplace({operation, operands, value}, nodes().size());
    if (is_new) nodes().push_back({cost, operands});
    id_ = entry->second;
  }

  int id_;
};

}  // namespace rankine
