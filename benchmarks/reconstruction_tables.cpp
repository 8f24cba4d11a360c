// Prints the papers' reconstruction tables as JSON, for scripts/reproduce.sh.

#include "reconstruction_tables.hpp"

#include <cstdio>

int main() {
  using namespace rankine::tables;
  const std::pair<const char*, Table> tables[] = {{"huang-table-1", huang_table_1()},
                                                  {"arbogast-table-6.5", arbogast_table_6_5()},
                                                  {"arbogast-table-6.6", arbogast_table_6_6()},
                                                  {"marti-table-2", marti_table_2()},
                                                  {"marti-table-3", marti_table_3()}};
  const char* before_table = "{";
  for (const auto& [name, table] : tables) {
    std::printf("%s\n\"%s\": ", before_table, name);
    const char* before_entry = "[";
    for (const Entry& entry : table) {
      std::printf(R"(%s{"row": "%s", "column": "%s", "paper": %g, "ours": %.9g, "comparable": %d})",
                  before_entry, entry.row.c_str(), entry.column.c_str(), entry.paper, entry.ours,
                  entry.comparable ? 1 : 0);
      before_entry = ",\n";
    }
    std::printf("]");
    before_table = ",";
  }
  std::printf("}\n");
}
