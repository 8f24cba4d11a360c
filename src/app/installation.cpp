#include <fmt/format.h>
#include <petscversion.h>

#include "app/commands.hpp"
#include "rankine/math/pack.hpp"
#include "version.hpp"

namespace rankine {

/// Beside the program, as built or as installed; else, for a program of the user's own, where the
/// library was installed or built.
std::filesystem::path data_folder() {
  namespace fs = std::filesystem;
  std::error_code ignored;
  const fs::path here = fs::read_symlink("/proc/self/exe", ignored).parent_path();
  for (const fs::path& folder : {here / "share/rankine", here.parent_path() / "share/rankine",
                                 fs::path(installed_data_folder)})
    if (fs::is_directory(folder / "cases", ignored)) return folder;
  return built_data_folder;
}

std::string version_text() {
  return fmt::format("rankine {} (commit {}), PETSc {}.{}.{}, {} with {} doubles per vector",
                     version, commit, PETSC_VERSION_MAJOR, PETSC_VERSION_MINOR,
                     PETSC_VERSION_SUBMINOR, simd_name(), lanes);
}

}  // namespace rankine
