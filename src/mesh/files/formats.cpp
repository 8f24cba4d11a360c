#include "mesh/files/formats.hpp"
#include <fcntl.h>
#include <fmt/format.h>
#include <sys/mman.h>
#include <unistd.h>
#include <cstring>
#include "parallel/collective.hpp"
#include "rankine/error.hpp"
#include "text/encoding.hpp"
#include "text/spelling.hpp"

namespace rankine {

namespace {

/// A file's bytes, of which only those in use take memory.
class MappedFile {
 public:
  explicit MappedFile(const std::filesystem::path& path) {
    const auto unreadable = [&](std::string_view cause) {
      return InputError(fmt::format(
          "{}: {}. Set mesh.file to a Gmsh .msh, .su2, .cgns or Plot3D file that you can read.",
          path.string(), cause));
    };
    std::error_code error;
    const auto status = std::filesystem::status(path, error);
    if (error) throw unreadable(error.message());
    if (!std::filesystem::is_regular_file(status)) throw unreadable("this is not a regular file");
    size_ = std::filesystem::file_size(path);
    const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) throw unreadable("the file cannot be opened");
    if (size_ > 0) start_ = mmap(nullptr, size_, PROT_READ, MAP_PRIVATE, descriptor, 0);
    const int cause = errno;
    close(descriptor);
    if (start_ == MAP_FAILED) throw unreadable(std::strerror(cause));
  }
  MappedFile(const MappedFile&) = delete;
  MappedFile& operator=(const MappedFile&) = delete;
  ~MappedFile() {
    if (size_ > 0) munmap(start_, size_);
  }

  std::string_view bytes() const { return {static_cast<const char*>(start_), size_}; }
  /// They come back when they are next read.
  void forget() const { static_cast<void>(madvise(start_, size_, MADV_DONTNEED)); }

 private:
  void* start_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace

MeshData read_mesh_file(const std::filesystem::path& path) {
  std::optional<MappedFile> file;
  collectively([&] { file.emplace(path); });
  std::string_view text = file->bytes();
  const auto has = [&](std::string_view word, std::size_t within) {
    return text.substr(0, within).find(word) != text.npos;
  };
  const std::string extension = lower_case(path.extension());
  if (has("ADF Database", 64) || (extension == ".cgns" && !has("$MeshFormat", 64))) {
    file.reset();
    return read_cgns(path);
  }

  const Share share(this_slice(), [&] { file->forget(); });
  const std::array grids{".p2dfmt", ".p3dfmt", ".xyz", ".x", ".p3d", ".p2d", ".xy", ".g"};
  const bool is_plot3d = std::ranges::count(grids, extension) > 0 && !has("$MeshFormat", 64);
  if (is_plot3d && has({"\0", 1}, 4) && !text.starts_with("\xff\xfe") &&
      !text.starts_with("\xfe\xff"))
    return parse_plot3d(text, path.string(), share);

  // Text that needs more than its byte order mark dropped is converted whole.
  constexpr std::size_t head = 1U << 20U;
  if (text.starts_with("\xef\xbb\xbf")) text.remove_prefix(3);
  std::string converted;
  if (const std::string start(text.substr(0, head));
      as_plain_text(start) != start || is_wide(start))
    text = converted = as_plain_text(std::string(text));
  if (is_plot3d) return parse_plot3d(text, path.string(), share);
  const bool is_su2 = !has("$MeshFormat", head) && (extension == ".su2" || has("NDIME=", head)) &&
                      !text.starts_with("\x1f\x8b");
  return is_su2 ? parse_su2(text, path.string(), share) : parse_gmsh(text, path.string(), share);
}

}  // namespace rankine
