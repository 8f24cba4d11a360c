#include "case/reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "case/states.hpp"
#include "rankine/error.hpp"
#include "text/spelling.hpp"

namespace rankine {
namespace {

bool is_auto(const Value& value) {
  const auto* word = value.is_list ? nullptr : std::get_if<std::string>(value.items.data());
  return word != nullptr && lower_case(*word) == "auto";
}

}  // namespace

void TableReader::check_keys(const std::vector<std::string>& fields) const {
  std::vector<std::string> known;
  for (const Key& key : case_keys())
    if (key.table == table_.kind) known.push_back(key.name);
  std::ranges::transform(fields, std::back_inserter(known), lower_case);
  for (const Entry& given : table_.entries) {
    if (std::ranges::count(known, given.name) > 0) continue;
    std::string cure = suggestion(given.name, known);
    if (const auto elsewhere = std::ranges::find(case_keys(), given.name, &Key::name);
        elsewhere != case_keys().end() && elsewhere->table != "reference" &&
        table_.path(given.name) != "output.format" &&
        (elsewhere->table != "boundary" || table_.kind != "source"))
      cure = fmt::format(
          "Did you mean {}?{}",
          elsewhere->table == "fluid" ? "fluid.NAME." + elsewhere->name : elsewhere->path(),
          elsewhere->table.empty() ? " It goes above the first table" : "");
    else if (!fields.empty() && guess(given.name, known).empty() &&
             std::ranges::count(known, "temperature") > 0)
      cure += ". A tracer must be named in equation.tracers";
    throw InputError(
        fmt::format("{}: unknown key {}. {}", given.origin, table_.path(given.name), cure));
  }
}

const Key& TableReader::declared(const std::string& key) const {
  if (const auto own = std::ranges::find(preferred_, key, &Key::name); own != preferred_.end())
    return *own;
  return case_key(table_.kind.empty() ? key : table_.kind + '.' + key);
}

bool TableReader::has(const std::string& key) {
  if (declared(key).standard == "auto") return !is_auto(entry(key).value);
  if (table_.find(key) == nullptr) return false;
  // An empty list lets the command line take a formula out of a case.
  if (declared(key).kind != Kind::formula || !table_.find(key)->value.items.empty()) return true;
  table_.find(key)->used = true;
  return false;
}

bool TableReader::is_given(const std::string& key) const {
  const Entry* found = table_.find(key);
  return found != nullptr && !found->origin.empty();
}

std::string TableReader::origin(const std::string& key) const {
  return is_given(key) ? table_.find(key)->origin : table_.origin;
}

void TableReader::refuse(const std::string& key, const std::string& problem) const {
  throw InputError(fmt::format("{}: {} {}", origin(key), table_.path(key), problem));
}

Entry& TableReader::entry(const std::string& key) {
  Entry* found = table_.find(key);
  if (found == nullptr) {
    const Key& declaration = declared(key);
    if (declaration.standard.empty())
      refuse(key,
             fmt::format("is missing: {}. It takes {}", declaration.help, declaration.type_text()));
    found = &table_.entries.emplace_back(Entry{key, Value::from_word(declaration.standard), ""});
  }
  found->used = true;
  return *found;
}

void TableReader::resolve(const std::string& key, Value::Scalar value) {
  entry(key).value = {{std::move(value)}};
}

std::vector<double> TableReader::numbers(const std::string& key, std::size_t count) {
  const Key& declaration = declared(key);
  const Value& value = entry(key).value;
  const auto wrong = [&] {
    refuse(key, fmt::format("must be {}, not {}", declaration.type_text(), value.text()));
  };
  if (value.is_list && !declaration.list) wrong();
  std::vector<double> result;
  for (const Value::Scalar& item : value.items) {
    if (std::holds_alternative<bool>(item) != (declaration.kind == Kind::flag)) wrong();
    const auto* formula = std::get_if<std::string>(&item);
    const double x = formula != nullptr
                         ? formulas_.constant({*formula, origin(key) + ": " + table_.path(key)})
                     : declaration.kind == Kind::flag ? static_cast<double>(std::get<bool>(item))
                                                      : std::get<double>(item);
    if (!std::isfinite(x) || x < declaration.least || x > declaration.greatest ||
        (x == declaration.least && !declaration.least_allowed) ||
        (declaration.kind == Kind::integer && x != std::floor(x)))
      wrong();
    result.push_back(x);
  }
  if (!value.is_list && count > 0) result.resize(count, result[0]);
  if (count > 0 && result.size() != count)
    refuse(key, fmt::format("needs {} entries, not {}", count, result.size()));
  return result;
}

std::optional<double> TableReader::optional_number(const std::string& key) {
  return has(key) ? std::optional(number(key)) : std::nullopt;
}

std::vector<std::string> TableReader::texts(const std::string& key) {
  const Value& value = entry(key).value;
  std::vector<std::string> result;
  for (const Value::Scalar& item : value.items) {
    // Unnamed physical groups go by their numbers.
    if (const auto* word = std::get_if<std::string>(&item))
      result.push_back(*word);
    else
      result.push_back(Value{{item}}.text());
  }
  if (result.empty() || (value.is_list && !declared(key).list))
    refuse(key, fmt::format("must be {}, not {}", declared(key).type_text(), value.text()));
  return result;
}

int TableReader::choice_value(const std::string& key) {
  const std::vector<std::string> names = declared(key).choice_names();
  const std::string given = text(key);
  std::string word = lower_case(given);
  std::ranges::replace(word, '_', '-');
  if (std::ranges::count(names, given) > 0) word = given;  // as a program has added it
  const auto found = std::ranges::find(names, word);
  if (found == names.end()) {
    // SU2 writes MARKER_OUTLET, and OpenFOAM zeroGradient.
    const auto letters = [](std::string name) {
      std::erase_if(name, [](char c) { return c == '-' || c == ' '; });
      return name.starts_with("marker") ? name.substr(6) : name;
    };
    for (const Choice& choice : declared(key).choices)
      if (std::ranges::count(choice.elsewhere, letters(word), letters) > 0) word = choice.name;
    refuse(key, fmt::format("cannot be \"{}\". {}", given, suggestion(word, names)));
  }
  resolve(key, word);
  return declared(key).choices[found - names.begin()].value;
}

std::vector<Expression> TableReader::expressions(Entry& given, std::size_t count) const {
  given.used = true;
  if (given.value.items.size() != count || given.value.row_length > 0)
    refuse(given.name,
           count == 1
               ? "must be one number or formula"
               : fmt::format("must be a list of {} numbers or formulas, one for each axis", count));
  std::vector<Expression> result;
  for (const Value::Scalar& item : given.value.items) {
    const auto* number = std::get_if<double>(&item);
    if (std::holds_alternative<bool>(item) || (number != nullptr && !std::isfinite(*number)))
      refuse(given.name, "must be a finite number or a formula, not " + given.value.text());
    result.push_back({number != nullptr ? fmt::format("{}", *number) : std::get<std::string>(item),
                      origin(given.name) + ": " + table_.path(given.name)});
  }
  return result;
}

Formula TableReader::formula(const std::string& key, const Scope& scope, std::size_t count) {
  return has(key) ? formulas_.compile(expressions(entry(key), count), scope) : Formula{};
}

std::vector<Expression> TableReader::field(const std::string& name, bool is_vector,
                                           std::size_t count) {
  Entry* given = table_.find(lower_case(name));
  if (given == nullptr)
    given = &table_.entries.emplace_back(
        Entry{lower_case(name), {std::vector<Value::Scalar>(count, 0.0), is_vector}, ""});
  return expressions(*given, count);
}

std::shared_ptr<const Thermodynamics> OwnKeys::gas() {
  if (!problem_.gas)
    refuse("type", fmt::format("= \"{}\" needs the equation of a gas", table_.text("type")));
  return problem_.gas;
}

Formula OwnKeys::state() {
  for (const Field& field : layout().primitive_fields)
    if (problem_.initial_is_stand_in && field.is_vector && !table_.has_field(field.name))
      refuse(field.name, "is missing, and [initial] has only a file. Give this side's whole state");
  return read_state(table_, problem_, problem_.initial_is_stand_in ? nullptr : &initial_);
}

Formula OwnKeys::composition() {
  return read_composition(table_, problem_, problem_.initial_is_stand_in ? nullptr : &initial_);
}

}  // namespace rankine
