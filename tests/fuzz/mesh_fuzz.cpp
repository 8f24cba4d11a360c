// Any bytes must give a connected mesh or an InputError. Build with
// clang++ -fsanitize=fuzzer,address,undefined, and start from a folder of small .msh and
// .su2 files.
#include <cstdint>
#include <cstdlib>

#include "mesh/files/formats.hpp"
#include "mesh/topology/topology.hpp"
#include "parallel/petsc.hpp"
#include "rankine/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace rankine;
  static const Session session(0, nullptr);
  try {
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    MeshData mesh =
        bytes.starts_with('$') ? parse_gmsh(bytes, "fuzz.msh") : parse_su2(bytes, "fuzz.su2");
    std::vector<std::array<std::string, 2>> pairs;
    if (size % 2 == 1 && mesh.sides.size() >= 2) pairs.push_back({mesh.sides[0], mesh.sides[1]});
    const Topology topology = connect(mesh, pairs);
    for (const FarAcross& across : topology.faces) {
      if (across.cell < 0) continue;
      const FarAcross& back = topology.across(static_cast<int>(across.cell), across.face);
      if (&topology.across(static_cast<int>(back.cell), back.face) != &across) std::abort();
      if (across.turns + back.turns != 0 ||
          (across.turns == 0 && back.shift + across.shift != Point{}))
        std::abort();
    }
  } catch (const InputError&) {
  }
  return 0;
}
