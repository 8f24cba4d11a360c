// Any bytes must give a connected mesh or an InputError. scripts/fuzz.sh builds and runs this.

#include <sanitizer/lsan_interface.h>

#include <cstdint>
#include <cstdlib>

#include "mesh/files/formats.hpp"
#include "mesh/topology/topology.hpp"
#include "parallel/petsc.hpp"
#include "rankine/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace rankine;
  // MPI keeps memory of its own to the end, so it never ends here, and its leaks do not count.
  [[maybe_unused]] static const Session* const session = [] {
    const __lsan::ScopedDisabler not_ours;
    return new Session(0, nullptr);
  }();
  static const char* const reader = std::getenv("RANKINE_READER");
  try {
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    const std::string_view format = reader == nullptr ? "" : reader;
    MeshData mesh = (format == "su2"      ? parse_su2
                     : format == "plot3d" ? parse_plot3d
                                          : parse_gmsh)(bytes, "fuzz", Share());
    std::vector<std::array<std::string, 2>> pairs;
    if (size % 2 == 1 && mesh.sides.size() >= 2) pairs.push_back({mesh.sides[0], mesh.sides[1]});
    const Topology topology =
        connect(mesh, pairs, size % 3 == 0 ? mesh.sides : std::vector<std::string>{});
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
