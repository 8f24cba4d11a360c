#include <fmt/format.h>

#include <algorithm>

#include "app/commands.hpp"
#include "case/case.hpp"
#include "case/document.hpp"
#include "case/keys.hpp"
#include "case/support.hpp"
#include "case/text.hpp"
#include "rankine/error.hpp"
#include "text/spelling.hpp"

namespace rankine {
namespace {

std::string cases() {
  const std::filesystem::path folder = data_folder() / "cases";
  std::string text;
  for (const std::string& name : case_names(folder)) {
    Document document(read_case_text(folder / (name + ".toml")), name);
    const Entry* title = document.table("").find("title");
    text += fmt::format("{:<28} {}\n", name,
                        title != nullptr ? std::get<std::string>(title->value.items.at(0)) : "");
  }
  return text;
}

std::string choices(const std::string& key) {
  std::string text;
  for (const Choice& choice : case_key(key).choices)
    text += fmt::format("{:<17} {}\n", choice.name, choice.help);
  return text;
}

/// In Markdown: this is the reference page's table too.
std::string keys() {
  std::string text = "| key | takes | default | meaning |\n|---|---|---|---|\n";
  for (const Key& key : case_keys()) {
    std::string meaning = key.help;
    for (const Choice& choice : key.choices)
      meaning +=
          fmt::format("{} `{}`: {}", meaning.ends_with('.') ? "" : ".", choice.name, choice.help);
    text += fmt::format("| `{}` | {} | {} | {} |\n",
                        key.table == "boundary" ? "boundary.NAME." + key.name : key.path(),
                        key.kind == Kind::choice ? "a name" : key.type_text(),
                        key.standard.empty() ? "-" : key.standard, meaning);
  }
  return text;
}

const std::vector<std::pair<std::string, std::string (*)()>> topics{
    {"cases", cases},
    {"equations", [] { return choices("equation.name"); }},
    {"reconstructions",
     [] {
       return choices("scheme.reconstruction") + "\nThe orders of each, where it runs:\n\n" +
              support_table();
     }},
    {"fluxes", [] { return choices("scheme.flux"); }},
    {"integrators", [] { return choices("time.integrator"); }},
    {"keys", keys}};

}  // namespace

int list_command(const std::string& topic) {
  std::vector<std::string> names;
  std::string text;
  for (const auto& [name, describe] : topics) {
    names.push_back(name);
    if (topic.empty()) text += fmt::format("{}# {}\n", text.empty() ? "" : "\n", name);
    if (topic.empty() || lower_case(topic) == name) text += describe();
  }
  if (text.empty())
    throw InputError(fmt::format("there is no topic \"{}\". {}", topic, suggestion(topic, names)));
  fmt::print("{}", text);
  return 0;
}

int new_command(const std::string& name) {
  const std::filesystem::path folder = data_folder() / "cases";
  const std::vector<std::string> names = case_names(folder);
  if (std::ranges::count(names, name) == 0)
    throw InputError(
        fmt::format("there is no shipped case \"{}\". {} `rankine list cases` shows them all", name,
                    suggestion(name, names)));
  fmt::print("{}", read_case_text(folder / (name + ".toml")));
  return 0;
}

}  // namespace rankine
