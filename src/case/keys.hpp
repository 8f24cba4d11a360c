#pragma once

#include <cmath>
#include <string>
#include <vector>

namespace rankine {

enum class Kind { text, flag, integer, real, formula, choice };

struct Choice {
  std::string name, help;
};

/// A key of the case file. The parser, its messages, `rankine list keys`, the written case.toml and
/// the reference page all come from these.
struct Key {
  std::string table, name;
  Kind kind;
  std::string standard;  ///< as --set takes it; "auto" if found from the case; empty if it has none
  std::string help;
  bool list = false;
  double least = -HUGE_VAL, greatest = HUGE_VAL;
  bool least_allowed = true;
  std::vector<Choice> choices;  ///< in the order of the enum that they stand for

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
  /// "a list of integers, at least 1"
  std::string type_text() const;
};

/// The version of the case format. Cases without `format` are of version 1.
inline constexpr int case_format = 1;

/// All but the keys named after an equation's fields and those of [define].
const std::vector<Key>& case_keys();
const Key& case_key(const std::string& path);

/// In the order they are written.
inline const std::vector<std::string> case_tables{"",        "equation", "define", "mesh",
                                                  "initial", "exact",    "source", "boundary",
                                                  "scheme",  "time",     "output"};

}  // namespace rankine
