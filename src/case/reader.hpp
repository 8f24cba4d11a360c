#pragma once

#include <optional>

#include "case/document.hpp"
#include "case/formulas.hpp"
#include "case/keys.hpp"
#include "space/problem.hpp"
#include "text/spelling.hpp"

namespace rankine {

/// Reads one table by the declared keys: it checks types and ranges, and fills in defaults, so that
/// the document ends up as the case that ran. Everything throws InputError.
class TableReader {
 public:
  TableReader(Table& table, const FormulaCompiler& formulas) : table_(table), formulas_(formulas) {}

  /// Refuses any key that is neither declared nor one of `fields`.
  void check_keys(const std::vector<std::string>& fields = {}) const;

  /// Gives these keys' names this meaning, and takes it from any other key of that name.
  void prefer(std::vector<Key> keys) { preferred_ = std::move(keys); }

  /// Whether the case gives the key a value other than "auto".
  bool has(const std::string& key);
  /// By the user, and not as a default.
  bool is_given(const std::string& key) const;
  /// The same for a field, which is no declared key.
  bool has_field(const std::string& name) { return table_.find(lower_case(name)) != nullptr; }
  /// Where the key stands, or else the table.
  std::string origin(const std::string& key = "") const;
  [[noreturn]] void refuse(const std::string& key, const std::string& problem) const;
  /// Records the value that "auto" stood for.
  void resolve(const std::string& key, Value::Scalar value);

  /// `count` values; one value stands for all. Any number if `count` is 0.
  std::vector<double> numbers(const std::string& key, std::size_t count = 0);
  std::vector<std::string> texts(const std::string& key);
  double number(const std::string& key) { return numbers(key, 1)[0]; }
  std::optional<double> optional_number(const std::string& key);
  bool flag(const std::string& key) { return number(key) != 0; }
  std::string text(const std::string& key) { return texts(key)[0]; }

  template <class Enum>
  Enum choice(const std::string& key) {
    return static_cast<Enum>(choice_value(key));
  }
  template <class Enum>
  Enum choice(const std::string& key, Enum automatic) {
    if (!has(key)) resolve(key, declared(key).name_of(automatic));
    return choice<Enum>(key);
  }

  /// `count` formulas. Empty if the key is absent.
  Formula formula(const std::string& key, const Scope& scope, std::size_t count = 1);
  Formula function_of(const std::string& key, const std::string& variable) {
    return formulas_.function_of(variable, expressions(entry(key), 1)[0]);
  }
  /// A field's formulas, of which a vector has one for each axis. A missing one becomes zero.
  std::vector<Expression> field(const std::string& name, bool is_vector = false,
                                std::size_t count = 1);
  const FormulaCompiler& formulas() const { return formulas_; }
  std::vector<Expression> expressions(Entry& entry, std::size_t count) const;

 private:
  const Key& declared(const std::string& key) const;
  Entry& entry(const std::string& key);
  int choice_value(const std::string& key);

  Table& table_;
  const FormulaCompiler& formulas_;
  std::vector<Key> preferred_;
};

/// A table as the layers below see it.
class OwnKeys final : public KeyReader {
 public:
  OwnKeys(TableReader& table, TableReader& initial, const Problem& problem)
      : table_(table), initial_(initial), problem_(problem) {}

  bool has(const std::string& key) override { return table_.has(key); }
  double number(const std::string& key) override { return table_.number(key); }
  Formula formula(const std::string& key, int count) override {
    return table_.formula(key, space_and_time, count);
  }
  Formula function_of(const std::string& key, const std::string& variable) override {
    return table_.function_of(key, variable);
  }
  Formula state() override;
  Formula initial() override { return problem_.initial; }
  Formula composition() override;
  std::shared_ptr<const Thermodynamics> gas() override;
  bool is_turbulent() const override { return problem_.turbulence != nullptr; }
  const StateLayout& layout() const override { return problem_.physics().layout; }
  [[noreturn]] void refuse(const std::string& key, const std::string& problem) const override {
    table_.refuse(key, problem);
  }

 private:
  TableReader &table_, &initial_;
  const Problem& problem_;
};

}  // namespace rankine
