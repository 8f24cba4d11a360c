#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "math/formula.hpp"

namespace rankine {

struct StateLayout;
namespace detail {
class Thermodynamics;
}

enum class Kind { text, flag, integer, real, formula, choice };

/// A word that a key may take, and the enumerator or number that it stands for.
struct Choice {
  template <class Value>
  Choice(Value the_value, std::string the_name, std::string the_help,
         std::vector<std::string> other_names = {})
      : value(static_cast<int>(the_value)),
        name(std::move(the_name)),
        help(std::move(the_help)),
        elsewhere(std::move(other_names)) {}

  int value;
  std::string name, help;
  std::vector<std::string> elsewhere;  ///< what other programs call it, for suggestions
};

/// A key of the case file. The parser, its messages, `rankine list keys`, the written case.toml and
/// the reference page all come from these.
struct Key {
  std::string name;
  Kind kind;
  /// As --set takes it; "auto" if found from the case; empty if it has none.
  std::string standard{};
  std::string help;
  bool list = false;
  double least = -HUGE_VAL, greatest = HUGE_VAL;
  bool least_allowed = true;
  std::vector<Choice> choices{};
  std::string table{};

  Key& many() {
    list = true;
    return *this;
  }
  Key& from(double low, double high = HUGE_VAL) {
    least = low;
    greatest = high;
    return *this;
  }
  Key& above(double low, double high = HUGE_VAL) {
    least_allowed = false;
    return from(low, high);
  }
  Key& of(std::vector<Choice> words) {
    choices = std::move(words);
    return *this;
  }

  std::string path() const { return table.empty() ? name : table + '.' + name; }
  std::vector<std::string> choice_names() const;
  template <class Value>
  const std::string& name_of(Value value) const {
    return std::ranges::find(choices, static_cast<int>(value), &Choice::value)->name;
  }
  /// "a list of integers, at least 1"
  std::string type_text() const;
};

/// One table of the case, as a boundary condition or a term reads its own keys from it. Everything
/// throws InputError.
class KeyReader {
 public:
  virtual ~KeyReader() = default;

  virtual bool has(const std::string& key) = 0;
  virtual double number(const std::string& key) = 0;
  /// `count` formulas in position and time. Empty if the key is absent.
  virtual Formula formula(const std::string& key, int count) = 0;
  /// A formula in that variable alone, which its graph has as x.
  virtual Formula function_of(const std::string& key, const std::string& variable) = 0;
  Formula required_formula(const std::string& key) {
    if (!has(key)) refuse(key, "is missing. Give a number or a formula");
    return formula(key, 1);
  }
  /// The primitive fields, in position and time. Those that the table lacks come from [initial].
  virtual Formula state() = 0;
  /// What an inlet's gas is made of, by default as in [initial]: the fractions of all fluids of a
  /// mixture but the first, the tracers, and a mixture's sum of fractions less 1. It may be empty.
  virtual Formula composition() = 0;
  /// The primitive fields of [initial].
  virtual Formula initial() = 0;
  /// Refuses the table's `type` unless the equation is a gas.
  virtual std::shared_ptr<const detail::Thermodynamics> gas() = 0;
  virtual const StateLayout& layout() const = 0;
  virtual bool is_turbulent() const = 0;
  [[noreturn]] virtual void refuse(const std::string& key, const std::string& problem) const = 0;
};

}  // namespace rankine
