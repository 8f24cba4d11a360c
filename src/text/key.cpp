#include "text/key.hpp"

#include <fmt/format.h>

#include "text/spelling.hpp"

namespace rankine {
namespace {

const char* kind_text(Kind kind, bool list) {
  switch (kind) {
    case Kind::flag:
      return list ? "a list of true or false" : "true or false";
    case Kind::integer:
      return list ? "a list of integers" : "an integer";
    case Kind::real:
      return list ? "a list of numbers" : "a number";
    case Kind::formula:
      return list ? "a list of numbers or formulas" : "a number or formula";
    default:
      return list ? "a list of strings" : "a string";
  }
}

}  // namespace

std::vector<std::string> Key::choice_names() const {
  std::vector<std::string> names(choices.size());
  std::ranges::transform(choices, names.begin(), &Choice::name);
  return names;
}

std::string Key::type_text() const {
  if (kind == Kind::choice) return "one of " + joined(choice_names());
  std::string words = kind_text(kind, list);
  if (least == greatest) return words + fmt::format(", at most {:g}", least);
  if (std::isfinite(least))
    words += fmt::format(", {} {:.10g}", least_allowed ? "at least" : "above", least);
  if (std::isfinite(greatest)) words += fmt::format(" and at most {:.10g}", greatest);
  return words;
}

}  // namespace rankine
