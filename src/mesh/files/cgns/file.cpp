#if defined(RANKINE_HAVE_CGNS)

#include "mesh/files/cgns/file.hpp"

#include <cgns_io.h>
#include <dlfcn.h>
#include <fmt/format.h>

#include <memory>

#include "parallel/collective.hpp"
#include "rankine/error.hpp"

namespace rankine {
namespace {

/// A damaged file stays open in the library's own HDF5, which need not be ours. At the exit that
/// would print pages about it.
void silence_exit() {
  Dl_info library{};
  if (dladdr(reinterpret_cast<void*>(&cg_open), &library) == 0) return;
  void* handle = dlopen(library.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
  if (handle == nullptr) return;
  if (void* function = dlsym(handle, "H5dont_atexit")) reinterpret_cast<int (*)()>(function)();
  dlclose(handle);
}

}  // namespace

CgnsFile::CgnsFile(const std::filesystem::path& path)
    : origin_(path.string()), bytes_(static_cast<std::int64_t>(file_size(path))) {
  silence_exit();
  // A long name would overflow the buffer of the library's messages.
  const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(path.c_str(), "rb"), std::fclose);
  if (!file) fail("the file cannot be opened");
  check(cg_set_path(path.parent_path().c_str()));  // of the files that it links to
  check(
      cg_open(fmt::format("/proc/self/fd/{}", fileno(file.get())).c_str(), CG_MODE_READ, &handle));
}

std::vector<std::string> CgnsFile::find_base() {
  struct Base {
    int number, dimension, zones;
    std::string name;
  };
  std::vector<Base> bases;
  Name name{};
  int count = 0, space = 0;
  check(cg_nbases(handle, &count));
  for (Base each{1, 0, 0, ""}; each.number <= count; ++each.number) {
    check(cg_base_read(handle, each.number, name.data(), &each.dimension, &space));
    check(cg_nzones(handle, each.number, &each.zones));
    each.name = name.data();
    if (each.zones > 0) bases.push_back(each);
  }
  std::ranges::stable_sort(bases, std::greater{}, &Base::dimension);
  if (bases.empty()) refuse("the file has 0 zones. Export the mesh again");
  if (bases.size() > 1 && bases[1].dimension == bases[0].dimension)
    refuse(fmt::format(
        "the file has cells in more than one base, \"{}\" and \"{}\". Export its zones in one",
        bases[0].name, bases[1].name));
  base = bases[0].number;
  dimension = bases[0].dimension;
  zones = bases[0].zones;
  base_path = '/' + bases[0].name;
  for (int number = 1; number <= zones; ++number) {
    open_zone(number);
    cells_before_.push_back(cells_before_.back() + std::clamp<std::int64_t>(cells, 1, 4 * bytes_));
  }

  std::vector<std::string> warnings;
  for (const Base& other : std::span(bases).subspan(1))
    warnings.push_back(fmt::format("the base \"{}\" is ignored, since its cells are in {}D",
                                   other.name, other.dimension));
  return warnings;
}

void CgnsFile::open_zone(int number) {
  zone = number;
  Name name{};
  ZoneType_t type = ZoneTypeNull;
  std::array<cgsize_t, 9> sizes{};
  check(cg_zone_type(handle, base, zone, &type));
  check(cg_zone_read(handle, base, zone, name.data(), sizes.data()));
  zone_path = base_path + '/' + name.data();
  points = plausible(sizes[0]);
  cells = sizes[1];
  block.reset();
  if (type != Structured) return;
  block = {.first_tag = 1};
  for (int k = 0; k < std::min(dimension, 3); ++k) {
    block->points[k] = plausible(sizes[k]);
    points = plausible(block->point_count());
  }
  if (dimension < 2 || block->dimension() != dimension)
    refuse(fmt::format("the structured zone \"{}\" has no cells in 2D or 3D", name.data()));
  cells = block->cell_count();
}

std::array<std::int64_t, 2> CgnsFile::share_of(std::int64_t count) const {
  const std::int64_t before = cells_before_[zone - 1], own = cells_before_[zone] - before;
  const auto scaled = [&](std::int64_t cell) {
    const auto part = static_cast<double>(std::clamp<std::int64_t>(cell - before, 0, own));
    return std::int64_t{std::llround(part / static_cast<double>(own) * static_cast<double>(count))};
  };
  return {scaled(this_slice().first(cells_before_.back())),
          scaled(this_slice().end(cells_before_.back()))};
}

void CgnsFile::need(int code) const {
  if (code != CGIO_ERR_NONE) fail("a node cannot be read");
}

void CgnsFile::at(const std::string& path, const std::function<void(int, double)>& visit) const {
  int file = 0;
  double root = 0, node = 0;
  check(cg_get_cgio(handle, &file));
  check(cg_root_id(handle, &root));
  if (cgio_get_node_id(file, root, path.c_str(), &node) != CGIO_ERR_NONE) return;
  visit(file, node);
  need(cgio_release_id(file, node));
}

std::vector<CgnsFile::Node> CgnsFile::children(const std::string& path) const {
  std::vector<Node> nodes;
  at(path, [&](int file, double parent) {
    int count = 0;
    need(cgio_number_children(file, parent, &count));
    std::vector<double> ids(plausible(count));
    if (count > 0) need(cgio_children_ids(file, parent, 1, count, &count, ids.data()));
    for (const double id : ids) {
      Name name{}, label{};
      need(cgio_get_name(file, id, name.data()));
      need(cgio_get_label(file, id, label.data()));
      need(cgio_release_id(file, id));
      nodes.push_back({name.data(), label.data()});
    }
  });
  return nodes;
}

std::string CgnsFile::text(const std::string& path) const {
  std::string letters;
  at(path, [&](int file, double node) {
    cglong_t size = 0;
    need(cgio_get_data_size(file, node, &size));
    letters.resize(plausible(size));
#if CGNS_VERSION >= 4000
    if (size > 0) need(cgio_read_all_data_type(file, node, "C1", letters.data()));
#else
    if (size > 0) need(cgio_read_all_data(file, node, letters.data()));
#endif
  });
  return letters.substr(0, letters.find('\0'));
}

std::int64_t CgnsFile::plausible(std::int64_t count) const {
  if (count < 0 || count > 4 * bytes_)
    fail(fmt::format("the count {} does not fit the size of the file", count));
  return count;
}

void CgnsFile::check(int code) const {
  if (code == CG_OK) return;
  std::string cause = cg_get_error();
  if (cause.find("more recent") != cause.npos)
    refuse(fmt::format(
        "the file is of a later version of CGNS than this Rankine's library, {}. Export it as that "
        "version, or build Rankine with a newer library",
        CGNS_DOTVERS));
  std::ranges::replace_if(
      cause, [](char c) { return c < ' '; }, ' ');
  fail(fmt::format("the CGNS library cannot read it ({})", cause));
}

void CgnsFile::refuse(std::string_view message) const {
  throw InputError(fmt::format("{}: {}.", origin_, message));
}

void CgnsFile::fail(std::string_view damage) const {
  refuse(fmt::format("{}. The file is damaged, cut off or no CGNS file: copy or export it again",
                     damage));
}

}  // namespace rankine

#endif
