#pragma once

#include <list>
#include <map>
#include <string>
#include <variant>
#include <vector>

namespace rankine {

/// A TOML value, as far as cases need: a scalar, a list of them, or a list of such lists.
struct Value {
  using Scalar = std::variant<bool, double, std::string>;
  std::vector<Scalar> items;
  bool is_list = false;
  std::size_t row_length = 0;  ///< in a list of lists

  /// As TOML.
  std::string text() const;
  /// Reads TOML, or takes the text as a string where it is none.
  static Value from_word(const std::string& word);
};

struct Entry {
  std::string name;
  Value value;
  std::string origin;  ///< "case.toml:12"; empty for a default
  bool used = false;
};

struct Table {
  std::string kind;  ///< "mesh"; "" for the top level
  std::string name;  ///< of a boundary or a fluid
  std::string origin;
  std::list<Entry> entries;

  Entry* find(const std::string& key);
  std::string path(const std::string& key) const;
};

/// A case file's tables, with where each value came from. Names of tables and keys are lower-cased;
/// those that the user chose are not.
class Document {
 public:
  /// Throws InputError.
  Document(const std::string& text, std::string file_name);

  /// Applies one KEY=VALUE of the command line.
  void set(const std::string& assignment);

  /// Adds the table if the case has none.
  Table& table(const std::string& kind, const std::string& name = "");
  std::list<Table> tables;
  const std::string file;

  /// Adds a value's text under its `path`, and those of the definitions that its formulas use.
  void add_with_definitions(const std::string& path, const Value& value,
                            std::map<std::string, std::string>& texts);

  /// A warning for each definition on the command line that no formula uses, as after a typo.
  std::vector<std::string> idle_settings();

  /// The entries that were used, as TOML.
  std::string text() const;
};

}  // namespace rankine
