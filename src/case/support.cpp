#include "case/support.hpp"

#include "case/keys.hpp"
#include "text/spelling.hpp"

namespace rankine {

std::vector<int> supported_orders(Reconstruction reconstruction, Setting setting) {
  using enum Reconstruction;
  using Orders = std::vector<int>;
  const auto up_to = [&](Setting hardest, const Orders& orders) {
    return setting != Setting::differences && setting <= hardest ? orders : Orders{};
  };
  switch (reconstruction) {
    case swenoz_ao:
      return setting == Setting::unstructured ? Orders{3, 4, 5} : up_to(Setting::curved, {5});
    case wenoz_ao:
    case weno_ao:
      return up_to(Setting::curved, {5});
    case ml_weno:
      return up_to(Setting::unstructured, {3, 4, 5});
    case weno_nonuniform:
    case cweno:
      return setting <= Setting::cartesian ? Orders{3, 5, 7, 9} : Orders{};
    case constant:
      return up_to(Setting::unstructured, {1});
    default:
      return setting <= Setting::uniform ? Orders{5} : Orders{};
  }
}

std::string supported_names(Setting setting) {
  std::vector<std::string> names;
  int index = 0;
  for (const Choice& choice : case_key("scheme.reconstruction").choices)
    if (!supported_orders(static_cast<Reconstruction>(index++), setting).empty())
      names.push_back(choice.name);
  return joined(names);
}

std::string support_table() {
  std::string table =
      "| reconstruction | finite differences | uniform box | uneven Cartesian box | curved box | "
      "unstructured |\n"
      "|---|---|---|---|---|---|\n";
  int index = 0;
  for (const Choice& choice : case_key("scheme.reconstruction").choices) {
    table += "| `" + choice.name + "` |";
    for (int setting = 0; setting <= static_cast<int>(Setting::unstructured); ++setting) {
      std::vector<std::string> orders;
      for (const int order :
           supported_orders(static_cast<Reconstruction>(index), static_cast<Setting>(setting)))
        orders.push_back(std::to_string(order));
      table += ' ' + (orders.empty() ? "-" : joined(orders)) + " |";
    }
    table += '\n';
    ++index;
  }
  return table;
}

bool uses_stencils(const MeshOptions& mesh, const SchemeOptions& scheme) {
  return mesh.type != MeshType::box || scheme.reconstruction == Reconstruction::ml_weno ||
         (mesh.dimension == 3 && !mesh.evenly_spaced() && !is_line_scheme(scheme.reconstruction));
}

}  // namespace rankine
