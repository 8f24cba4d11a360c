#include "case/document.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <sstream>

#include "case/keys.hpp"
#include "case/text.hpp"
#include "rankine/error.hpp"
#include "text/spelling.hpp"

namespace rankine {
namespace {

constexpr int most_keys = 2000;

std::string quoted(const std::string& text) {
  std::ostringstream out;
  out << toml::toml_formatter(toml::value(text), toml::format_flags::allow_unicode_strings);
  return out.str();
}

std::string key_text(const std::string& name) {
  const auto plain = [](unsigned char c) { return std::isalnum(c) != 0 || c == '-' || c == '_'; };
  return !name.empty() && std::ranges::all_of(name, plain) ? name : quoted(name);
}

bool add_scalar(const toml::node& node, Value& value) {
  if (node.is_boolean()) value.items.emplace_back(node.as_boolean()->get());
  if (node.is_integer()) value.items.emplace_back(static_cast<double>(node.as_integer()->get()));
  if (node.is_floating_point()) value.items.emplace_back(node.as_floating_point()->get());
  if (node.is_string()) value.items.emplace_back(node.as_string()->get());
  return node.is_boolean() || node.is_number() || node.is_string();
}

/// A list of pairs of points stands for the list of those points.
toml::array without_pairs(const toml::array& list) {
  toml::array points;
  for (const toml::node& item : list) {
    const toml::array* pair = item.as_array();
    if (pair == nullptr || pair->size() != 2 || !pair->front().is_array()) return list;
    for (const toml::node& point : *pair) points.push_back(point);
  }
  return points;
}

std::optional<Value> to_value(const toml::node& node) {
  Value value;
  value.is_list = node.is_array();
  if (!value.is_list) return add_scalar(node, value) ? std::optional(value) : std::nullopt;
  const toml::array list = without_pairs(*node.as_array());
  if (!list.empty() && list[0].is_array()) value.row_length = list[0].as_array()->size();
  for (const toml::node& item : list) {
    const toml::array* row = item.as_array();
    if (value.row_length == 0 ? !add_scalar(item, value)
                              : row == nullptr || row->size() != value.row_length ||
                                    !std::ranges::all_of(*row, [&](const toml::node& x) {
                                      return add_scalar(x, value);
                                    }))
      return std::nullopt;
  }
  return value;
}

/// In the order of the file, not of the alphabet.
std::vector<std::pair<std::string, const toml::node*>> in_order(const toml::table& table) {
  std::vector<std::pair<std::string, const toml::node*>> nodes;
  for (const auto& [key, node] : table) nodes.emplace_back(key.str(), &node);
  std::ranges::stable_sort(nodes, {},
                           [](const auto& entry) { return entry.second->source().begin.line; });
  return nodes;
}

/// The user chooses the keys of these tables.
bool has_own_names(const std::string& kind) { return kind == "define" || kind == "integrals"; }

std::string example_of(const std::string& named_kind) {
  return named_kind == "fluid" ? "fluid.air" : "boundary.left";
}

std::string known_table(const std::string& name, const std::string& origin) {
  const std::vector<std::string> known(case_tables.begin() + 1, case_tables.end());
  if (std::ranges::count(known, lower_case(name)) == 0)
    throw InputError(
        fmt::format("{}: there is no table [{}]. {}", origin, name, suggestion(name, known)));
  return lower_case(name);
}

}  // namespace

std::string Value::text() const {
  std::vector<std::string> words;
  for (const Scalar& item : items) {
    if (const auto* string = std::get_if<std::string>(&item)) words.push_back(quoted(*string));
    if (const auto* number = std::get_if<double>(&item))
      words.push_back(fmt::format("{}", *number));
    if (const auto* flag = std::get_if<bool>(&item)) words.emplace_back(*flag ? "true" : "false");
  }
  if (row_length > 0)
    for (std::size_t i = 0; i < words.size(); i += row_length) {
      words[i].insert(0, "[");
      words[i + row_length - 1] += ']';
    }
  if (!is_list) return words[0];
  const std::string line = joined(words);
  return '[' + (line.size() < longest_line / 2 ? line : joined(words, ",\n  ")) + ']';
}

Value Value::from_word(const std::string& word) {
  try {
    const toml::table parsed = toml::parse("value = " + word);
    if (auto value = to_value(*parsed.get("value"))) return *value;
    if (word.starts_with('['))
      throw InputError(word +
                       " must be a list of values, of equally long lists, or of pairs of points");
  } catch (const toml::parse_error&) {
    if (word.starts_with('['))
      throw InputError(word + " is not a TOML list. Close its brackets, and quote its strings");
  }
  return {{word}};
}

Entry* Table::find(const std::string& key) {
  const auto found = std::ranges::find(entries, key, &Entry::name);
  return found == entries.end() ? nullptr : &*found;
}

std::string Table::path(const std::string& key) const {
  return (kind.empty() ? "" : kind + '.') + (name.empty() ? "" : name + '.') + key;
}

Document::Document(const std::string& text, std::string file_name) : file(std::move(file_name)) {
  toml::table root;
  try {
    root = toml::parse(text, file);
  } catch (const toml::parse_error& error) {
    throw InputError(fmt::format(
        "{}:{}: this is not TOML (column {}): {}. Strings and formulas go in straight quotes", file,
        error.source().begin.line, error.source().begin.column, error.description()));
  }
  const auto origin = [&](const toml::node& node) {
    return fmt::format("{}:{}", file, node.source().begin.line);
  };
  int keys = 0;
  const auto count_key = [&](const toml::node& node) {
    if (++keys > most_keys)
      throw InputError(fmt::format("{}: a case may have {} keys and tables. Remove some",
                                   origin(node), most_keys));
  };
  const auto add = [&](Table& to, const std::string& name, const toml::node& node) {
    count_key(node);
    const std::string key = has_own_names(to.kind) ? name : lower_case(name);
    const std::optional<Value> value = to_value(node);
    if (!value)
      throw InputError(
          fmt::format("{}: {} must be a number, a string, true or false, or a list of those",
                      origin(node), to.path(key)));
    if (to.find(key) != nullptr)
      throw InputError(fmt::format("{}: {} is given twice", origin(node), to.path(key)));
    to.entries.push_back({key, *value, origin(node)});
  };
  const auto add_all = [&](Table& to, const toml::node& node) {
    count_key(node);
    to.origin = origin(node);
    for (const auto& [name, child] : in_order(*node.as_table())) add(to, name, *child);
  };
  for (const auto& [name, node] : in_order(root)) {
    if (node->is_array_of_tables())
      throw InputError(fmt::format("{}: a table takes single brackets, as in [{}]", origin(*node),
                                   is_named(name) ? example_of(name) : name));
    if (!node->is_table()) {
      add(table(""), name, *node);
    } else if (const std::string kind = known_table(name, origin(*node)); !is_named(kind)) {
      add_all(table(kind), *node);
    } else {
      for (const auto& [side, child] : in_order(*node->as_table())) {
        if (!child->is_table())
          throw InputError(fmt::format("{}: a {} needs a name, as in [{}]", origin(*child),
                                       kind == "fluid" ? kind : "boundary condition",
                                       example_of(kind)));
        add_all(table(kind, side), *child);
      }
    }
  }
}

Table& Document::table(const std::string& kind, const std::string& name) {
  for (Table& candidate : tables)
    if (candidate.kind == kind && candidate.name == name) return candidate;
  return tables.emplace_back(Table{kind, name, file, {}});
}

void Document::set(const std::string& assignment) {
  const auto trimmed = [](const std::string& text) {
    const std::size_t first = text.find_first_not_of(' ');
    return first == std::string::npos ? ""
                                      : text.substr(first, text.find_last_not_of(' ') + 1 - first);
  };
  const std::size_t equals = assignment.find('=');
  const std::string path = trimmed(assignment.substr(0, equals)), origin = "--set " + path;
  if (equals == std::string::npos)
    throw InputError(origin + " has no value. Write --set KEY=VALUE");
  const std::size_t first = path.find('.'), last = path.rfind('.');
  const std::string kind =
      first == std::string::npos ? "" : known_table(path.substr(0, first), origin);
  if (is_named(kind) != (first != last))
    throw InputError(origin +
                     ": a key is written as TABLE.KEY, or as boundary.NAME.KEY or fluid.NAME.KEY");
  Table& target = table(kind, first == last ? "" : path.substr(first + 1, last - first - 1));
  if (target.entries.empty()) target.origin = origin;
  const std::string key =
      has_own_names(kind) ? path.substr(last + 1) : lower_case(path.substr(last + 1));
  const bool sets_step = kind == "time" && (key == "cfl" || key == "dt");
  target.entries.remove_if([&](const Entry& entry) {
    return entry.name == key || (sets_step && (entry.name == "cfl" || entry.name == "dt"));
  });
  target.entries.push_back({key, Value::from_word(trimmed(assignment.substr(equals + 1))), origin});
}

void Document::add_with_definitions(const std::string& path, const Value& value,
                                    std::map<std::string, std::string>& texts) {
  if (!texts.emplace(path, value.text()).second) return;
  for (const Value::Scalar& item : value.items) {
    const auto* formula = std::get_if<std::string>(&item);
    if (formula == nullptr) continue;
    std::string name;
    for (const char letter : *formula + ' ') {
      if (std::isalnum(static_cast<unsigned char>(letter)) != 0 || letter == '_') {
        name += letter;
      } else if (const Entry* used = table("define").find(std::exchange(name, ""))) {
        add_with_definitions("define." + used->name, used->value, texts);
      }
    }
  }
}

std::vector<std::string> Document::idle_settings() {
  const Table& definitions = table("define");
  std::map<std::string, std::string> used;
  for (const Table& each : tables)
    for (const Entry& entry : each.entries)
      if (&each != &definitions) add_with_definitions(each.path(entry.name), entry.value, used);
  std::vector<std::string> names, warnings;
  for (const Entry& entry : definitions.entries)
    if (used.contains("define." + entry.name)) names.push_back(entry.name);
  for (const Entry& entry : definitions.entries)
    if (entry.origin.starts_with("--set") && !used.contains("define." + entry.name))
      warnings.push_back(fmt::format("{} changes nothing, since no formula uses that name. {}",
                                     entry.origin,
                                     names.empty() ? "" : suggestion(entry.name, names)));
  return warnings;
}

std::string Document::text() const {
  std::string text;
  for (const std::string& kind : case_tables)
    for (const Table& each : tables) {
      if (each.kind != kind || std::ranges::none_of(each.entries, &Entry::used)) continue;
      if (!kind.empty())
        text += "\n[" + kind + (is_named(kind) ? '.' + key_text(each.name) : "") + "]\n";
      for (const Entry& entry : each.entries)
        if (entry.used) text += key_text(entry.name) + " = " + entry.value.text() + '\n';
    }
  return text;
}

}  // namespace rankine
