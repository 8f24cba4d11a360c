#include "app/changes.hpp"

#include <algorithm>

#include "case/document.hpp"
#include "case/keys.hpp"

namespace rankine {
namespace {

/// An older release did not write the keys that it lacked. They had their defaults, but for
/// the one whose default has changed the scheme.
std::string value_of(const Entry* entry, const std::string& path) {
  if (entry != nullptr) return entry->value.text();
  if (path == "scheme.smooth") return "\"weno\"";
  const auto key = std::ranges::find(case_keys(), path, &Key::path);
  return key == case_keys().end() ? "" : key->standard;
}

std::vector<std::string> differing_keys(Document& before, Document& now) {
  std::vector<std::string> keys;
  for (const auto& [one, other] : {std::pair(&now, &before), std::pair(&before, &now)})
    for (const Table& table : one->tables)
      for (const Entry& entry : table.entries) {
        const Entry* twin = other->table(table.kind, table.name).find(entry.name);
        const std::string key = table.path(entry.name);
        if (!table.kind.empty() && value_of(twin, key) != entry.value.text() &&
            std::ranges::count(keys, key) == 0)
          keys.push_back(key);
      }
  return keys;
}

bool changes_the_flow(const std::string& key) {
  return std::ranges::none_of(
      std::array{"output.", "reference.", "integrals.", "time.end", "time.max_steps",
                 "time.residual", "time.force_tolerance", "time.balance", "initial.file"},
      [&](const char* start) { return key.starts_with(start); });
}

}  // namespace

CaseChanges compare_cases(const std::string& stored_case, const std::string& this_case) {
  Document before(stored_case, "checkpoint"), now(this_case, "case");
  const std::vector<std::string> keys = differing_keys(before, now);
  // Whether one of the keys that begin so has changed, or a definition that it uses.
  const auto moves = [&](const std::string& start) {
    std::map<std::string, std::string> read;
    for (const Table& table : now.tables)
      for (const Entry& entry : table.entries)
        if (table.path(entry.name).starts_with(start))
          now.add_with_definitions(table.path(entry.name), entry.value, read);
    return std::ranges::any_of(keys, [&](const std::string& key) {
      return key != "initial.file" && (key.starts_with(start) || read.contains(key));
    });
  };

  CaseChanges changes{.keys = {},
                      .probes = moves("output.probes"),
                      .integrals = moves("integrals."),
                      .forces = moves("reference.") || moves("output.surfaces")};
  std::ranges::copy_if(keys, std::back_inserter(changes.keys), changes_the_flow);
  // [initial] gives what the reference leaves out, and a boundary table may stand for its faces.
  Table& reference = now.table("reference");
  if (!reference.entries.empty() &&
      std::ranges::any_of(std::array{"density", "pressure", "velocity"}, [&](const char* name) {
        const Entry* entry = reference.find(name);
        return entry == nullptr || entry->value.text() == "\"auto\"";
      }))
    changes.forces = changes.forces || moves("initial.");
  if (const Entry* surfaces = now.table("output").find("surfaces"))
    for (const Value::Scalar& item : surfaces->value.items)
      if (const auto* name = std::get_if<std::string>(&item))
        for (const char* key : {"on", "where"})
          changes.forces = changes.forces || moves(now.table("boundary", *name).path(key));
  return changes;
}

}  // namespace rankine
