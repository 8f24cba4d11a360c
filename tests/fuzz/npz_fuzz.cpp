// Any bytes as an array of a .npz must give numbers or an InputError. The archive about them is
// sound, since libzip reads that. scripts/fuzz.sh builds and runs this.

#include <unistd.h>
#include <zip.h>

#include <cstdlib>

#include "io/npz.hpp"
#include "rankine/error.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string path = "fuzz-" + std::to_string(getpid()) + ".npz";
  zip_t* archive = zip_open(path.c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
  if (archive == nullptr ||
      zip_file_add(archive, "u.npy", zip_source_buffer(archive, data, size, 0), 0) != 0 ||
      zip_set_file_compression(archive, 0, ZIP_CM_STORE, 0) != 0 || zip_close(archive) != 0)
    std::abort();
  try {
    const rankine::NpzFile file(path);
    // As in a run, the shape must first be the mesh's.
    const rankine::NpzFile::Shape shape = file.shape("u");
    if (shape == rankine::NpzFile::Shape{4, 3} || shape == rankine::NpzFile::Shape{12})
      file.read("u", 2, 7);
  } catch (const rankine::InputError&) {
  }
  unlink(path.c_str());
  return 0;
}
