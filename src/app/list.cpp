#include <fmt/format.h>
#include <unistd.h>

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

struct Group {
  std::string heading;
  std::vector<std::string> cases;
};

/// Every case that no other group names is in the last.
std::vector<Group> grouped(std::vector<std::string> names) {
  std::vector<Group> groups{
      {"start here",
       {"sod", "double-mach", "forward-step", "nozzle", "naca0012", "sphere", "flat-plate",
        "viscous-cylinder", "helium-bubble", "taylor-green"}},
      {"steady flows",
       {"bow-shock", "bump", "cone", "cylinder", "hemisphere", "ramp", "sector", "spheroid"}},
      {"viscous flows and turbulence",
       {"couette", "isotropic-turbulence", "naca0012-laminar", "naca0012-turbulent",
        "rotating-cylinders", "supersonic-channel", "taylor-green-inviscid",
        "taylor-green-supersonic", "turbulent-plate", "viscous-shock-tube"}},
      {"several fluids, instabilities and detonations",
       {"air-bubble", "detonation", "detonation-cells", "rayleigh-taylor", "richtmyer-meshkov",
        "water-air-tube", "water-cylinder"}},
      {"shocks and blasts",
       {"blast-tetrahedra", "blast-wave", "double-rarefaction", "explosion-3d", "lax", "leblanc",
        "noh", "odd-even", "sedov", "sedov-axisymmetric", "shock-vortex", "shu-osher",
        "sod-triangles", "step-triangles", "wedge"}},
      {"smooth flows with exact solutions",
       {"density-wave", "density-wave-1d", "density-wave-3d", "isentropic-vortex",
        "low-mach-vortex", "thin-band"}}};
  for (Group& group : groups)
    std::erase_if(group.cases,
                  [&](const std::string& name) { return std::erase(names, name) == 0; });
  groups.push_back({"the papers' tables and figures", names});
  return groups;
}

/// Headings only on a terminal: a script takes the first word of every line for a name.
std::string cases() {
  const std::filesystem::path folder = data_folder() / "cases";
  const bool headed = isatty(STDOUT_FILENO) == 1;
  std::string text;
  for (const auto& [heading, names] : grouped(case_names(folder))) {
    if (headed) text += fmt::format("{}{}:\n", text.empty() ? "" : "\n", heading);
    for (const std::string& name : names) {
      Document document(read_case_text(folder / (name + ".toml")), name);
      const Entry* entry = document.table("").find("title");
      const std::string title =
          entry != nullptr ? std::get<std::string>(entry->value.items.at(0)) : "";
      text += headed ? fmt::format("  {:<28} {}\n", name, title)
                     : fmt::format("{:<28} {:<48} # {}\n", name, title, heading);
    }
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
                        is_named(key.table) ? key.table + ".NAME." + key.name : key.path(),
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
