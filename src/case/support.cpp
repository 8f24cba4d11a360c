#include "case/support.hpp"

#include <fmt/format.h>

#include <fmt/ranges.h>
#include "text/spelling.hpp"

namespace rankine {

std::string supported_names(const Setting& setting) {
  std::vector<std::string> names;
  for (const Reconstruction& row : reconstructions())
    if (!(row.orders.*setting.orders).empty()) names.push_back(row.name);
  return joined(names);
}

std::string support_table() {
  using namespace settings;
  constexpr std::array columns{differences, uniform, cartesian, curved, unstructured};
  std::string table = "| reconstruction |";
  for (const Setting& setting : columns) table += fmt::format(" {} |", setting.heading);
  table += "\n|---|---|---|---|---|---|\n";
  for (const Reconstruction& row : reconstructions()) {
    table += "| `" + row.name + "` |";
    for (const Setting& setting : columns) {
      const Orders::List& orders = row.orders.*setting.orders;
      table += orders.empty() ? " - |" : fmt::format(" {} |", fmt::join(orders, ", "));
    }
    table += '\n';
  }
  return table;
}

}  // namespace rankine
