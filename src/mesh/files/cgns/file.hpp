#pragma once

// The parts of the CGNS reader. The standard is the Standard Interface Data Structures (SIDS).

#include <cgnslib.h>

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "mesh/files/blocks.hpp"

namespace rankine {

/// An open file, and the zone of it that is being read. All throws InputError.
class CgnsFile {
 public:
  /// The library does not check that a damaged file's names end after its 32 characters.
  using Name = std::array<char, 1024>;

  explicit CgnsFile(const std::filesystem::path& path);
  CgnsFile(const CgnsFile&) = delete;
  CgnsFile& operator=(const CgnsFile&) = delete;
  ~CgnsFile() { static_cast<void>(cg_close(handle)); }

  /// Takes the base whose cells have the most dimensions. Returns warnings of the others.
  std::vector<std::string> find_base();
  void open_zone(int number);
  /// The first and the end of this rank's, among so many items of the zone. Over all zones, each
  /// rank's follow those of the lower ranks.
  std::array<std::int64_t, 2> share_of(std::int64_t count) const;

  struct Node {
    std::string name, label;
  };
  /// Those below a path, if it is there.
  std::vector<Node> children(const std::string& path) const;

  /// The whole of a node's text. The library's own functions cut a family's path short.
  std::string text(const std::string& path) const;

  /// A count that the file has room for, even if it is compressed.
  std::int64_t plausible(std::int64_t count) const;
  /// Of a call to the library.
  void check(int code) const;
  [[noreturn]] void refuse(std::string_view message) const;
  [[noreturn]] void fail(std::string_view damage) const;

  int handle = 0, base = 0, dimension = 0, zones = 0, zone = 0;
  std::int64_t points = 0, cells = 0;
  std::optional<Block> block;  ///< if the zone is structured; its tags count from 1
  std::string base_path, zone_path;

 private:
  /// Calls visit(file, node) of the library's lower level, if that path is there.
  void at(const std::string& path, const std::function<void(int, double)>& visit) const;
  void need(int code) const;

  std::string origin_;
  std::int64_t bytes_;
  std::vector<std::int64_t> cells_before_{0};  ///< of each zone, and after the last
};

/// The numbers of a section's elements.
struct CgnsRange {
  std::int64_t first, last;
  bool has_only_cells;
};

// Each adds this rank's slice to the mesh.

void read_cgns_points(const CgnsFile& file, ElementFile& mesh);
/// Faces get their section's number as their group, and its name.
std::vector<CgnsRange> read_cgns_elements(const CgnsFile& file, ElementFile& mesh);
/// Names faces by the boundary conditions, whose groups follow those of the `sections`.
void read_cgns_conditions(const CgnsFile& file, const std::vector<CgnsRange>& sections,
                          ElementFile& mesh);

/// The cells of a structured zone. Its conditions are the groups from 7 on.
void read_cgns_block(const CgnsFile& file, ElementFile& mesh);

}  // namespace rankine
