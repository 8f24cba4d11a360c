#include "mesh/files/formats.hpp"
#include <fmt/format.h>
#include <fstream>
#include <sstream>
#include "rankine/error.hpp"
#include "text/encoding.hpp"
#include "text/spelling.hpp"

namespace rankine {

MeshData read_mesh_file(const std::filesystem::path& path) {
  const auto unreadable = [&](std::string_view cause) {
    return InputError(
        fmt::format("{}: {}. Set mesh.file to a Gmsh .msh, .su2 or .cgns file that you can read.",
                    path.string(), cause));
  };
  std::error_code error;
  const auto status = std::filesystem::status(path, error);
  if (error) throw unreadable(error.message());
  if (!std::filesystem::is_regular_file(status)) throw unreadable("this is not a regular file");
  std::ifstream file(path, std::ios::binary);
  if (!file) throw unreadable("the file cannot be opened");

  std::string head(64, '\0');
  file.read(head.data(), std::ssize(head));
  const std::string extension = lower_case(path.extension());
  const bool is_gmsh = head.find("$MeshFormat") != head.npos;
  if (head.find("ADF Database") != head.npos || (extension == ".cgns" && !is_gmsh))
    return read_cgns(path);

  file.clear();
  file.seekg(0);
  std::ostringstream bytes;
  bytes << file.rdbuf();
  const std::string text = as_plain_text(std::move(bytes).str());
  const bool is_su2 = text.find("$MeshFormat") == text.npos &&
                      (extension == ".su2" || text.find("NDIME=") != text.npos);
  return is_su2 ? parse_su2(text, path.string()) : parse_gmsh(text, path.string());
}

}  // namespace rankine
