#include "io/hdf5.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>

#include "parallel/collective.hpp"
#include "rankine/error.hpp"

namespace rankine {
namespace {

namespace fs = std::filesystem;

/// A shorter array would gain less than the index of its chunks takes.
constexpr hsize_t least_compressed = 1024, chunk_rows = 32768;

template <class T>
hid_t type_of() {
  if constexpr (std::is_same_v<T, double>) return H5T_NATIVE_DOUBLE;
  if constexpr (std::is_same_v<T, float>) return H5T_NATIVE_FLOAT;
  if constexpr (std::is_same_v<T, std::int64_t>) return H5T_NATIVE_INT64;
  if constexpr (std::is_same_v<T, std::uint8_t>) return H5T_NATIVE_UINT8;
}

/// Selects entries `first` to `end` - 1 of an array, in row-major order, as a few blocks.
herr_t select_range(hid_t space, const std::vector<hsize_t>& shape, hsize_t first, hsize_t end) {
  herr_t status = H5Sselect_none(space);
  while (first < end && status >= 0) {
    std::vector<hsize_t> start(shape.size()), count = shape;
    hsize_t rest = first, size = 1;
    bool whole = true;
    for (std::size_t k = shape.size(); k-- > 0; rest /= shape[k]) {
      start[k] = rest % shape[k];
      count[k] = whole ? std::min(shape[k] - start[k], (end - first) / size) : 1;
      whole = whole && count[k] == shape[k];
      size *= count[k];
    }
    status =
        H5Sselect_hyperslab(space, H5S_SELECT_OR, start.data(), nullptr, count.data(), nullptr);
    first += size;
  }
  return status;
}

void reserve_space(const fs::path& path, std::int64_t bytes) {
  const int descriptor = ::open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0666);
  int error = descriptor < 0 ? errno : 0;
  // File systems that cannot reserve space say so in many ways.
  if (descriptor >= 0 && fallocate(descriptor, 0, 0, bytes) != 0 &&
      (errno == ENOSPC || errno == EDQUOT || errno == EFBIG))
    error = errno;
  if (descriptor >= 0) ::close(descriptor);
  if (error != 0) throw RunError("cannot write " + path.string() + ": " + std::strerror(error));
}

}  // namespace

/// Owns an HDF5 identifier.
class Hdf5File::Id {
 public:
  Id(const Hdf5File& file, hid_t id) : id_(file.checked(id)) {}
  Id(const Id&) = delete;
  Id& operator=(const Id&) = delete;
  ~Id() { H5Idec_ref(id_); }
  operator hid_t() const { return id_; }  // NOLINT: stands in for the identifier

 private:
  hid_t id_;
};

hid_t Hdf5File::checked(hid_t result) const {
  if (reduce(std::int64_t{result}, MPI_MIN) >= 0) return result;
  throw RunError(writing_ ? "cannot write " + path_.string() + ". Is the disk full?"
                          : "cannot read " + path_.string() + ": it is damaged, or not Rankine's");
}

Hdf5File::Hdf5File(fs::path path, bool writing) : path_(std::move(path)), writing_(writing) {
  H5dont_atexit();  // Its clean-up crashes on a file that could not be closed.
  checked(H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr));
  const Id access(*this, H5Pcreate(H5P_FILE_ACCESS));
  if (!writing) {  // Ranks read on their own, so that a damaged file cannot leave one waiting.
    file_ = checked(H5Fopen(path_.c_str(), H5F_ACC_RDONLY, access));
    return;
  }
  checked(H5Pset_fapl_mpio(access, PETSC_COMM_WORLD, MPI_INFO_NULL));
  checked(H5Pset_libver_bounds(access, H5F_LIBVER_V18, H5F_LIBVER_V18));  // checksums its headers
  const Id creation(*this, H5Pcreate(H5P_FILE_CREATE));
  checked(H5Pset_obj_track_times(creation, false));  // so that equal results are equal files
  // OpenMPI aborts on long names, so open the file from within its folder.
  const fs::path home = fs::current_path();
  collectively([&] { fs::current_path(fs::absolute(path_).parent_path()); });
  const hid_t file = H5Fcreate(path_.filename().c_str(), H5F_ACC_TRUNC, creation, access);
  fs::current_path(home);
  file_ = checked(file);
}

Hdf5File Hdf5File::create(const fs::path& path, std::int64_t bytes) {
  on_root([&] { reserve_space(path, bytes + 16384); });
  return {path, true};
}

Hdf5File Hdf5File::open(const fs::path& path) { return {path, false}; }

Hdf5File::~Hdf5File() {
  if (file_ >= 0) H5Fclose(file_);
}

void Hdf5File::close() {
  checked(H5Fflush(file_, H5F_SCOPE_GLOBAL));
  checked(H5Fclose(std::exchange(file_, -1)));
}

void Hdf5File::add_group(const std::string& name) {
  const Id creation(*this, H5Pcreate(H5P_GROUP_CREATE));
  checked(H5Pset_obj_track_times(creation, false));
  const Id group(*this, H5Gcreate2(file_, name.c_str(), H5P_DEFAULT, creation, H5P_DEFAULT));
}

template <class T>
void Hdf5File::set_attribute(const std::string& group, const std::string& name,
                             const std::vector<T>& values, bool scalar) {
  const hsize_t size = values.size();
  const Id space(*this, scalar ? H5Screate(H5S_SCALAR) : H5Screate_simple(1, &size, nullptr));
  const Id attribute(*this, H5Acreate_by_name(file_, group.c_str(), name.c_str(), type_of<T>(),
                                              space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
  checked(H5Awrite(attribute, type_of<T>(), values.data()));
}

void Hdf5File::set_attribute(const std::string& group, const std::string& name,
                             const std::string& text) {
  const Id type(*this, H5Tcopy(H5T_C_S1)), space(*this, H5Screate(H5S_SCALAR));
  checked(H5Tset_size(type, std::max<std::size_t>(1, text.size())));
  checked(H5Tset_strpad(type, H5T_STR_NULLPAD));
  if (std::ranges::any_of(text, [](unsigned char c) { return c > 127; }))
    checked(H5Tset_cset(type, H5T_CSET_UTF8));
  const Id attribute(*this, H5Acreate_by_name(file_, group.c_str(), name.c_str(), type, space,
                                              H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
  checked(H5Awrite(attribute, type, text.c_str()));
}

template <class T>
void Hdf5File::write(const std::string& name, const std::vector<T>& rows, int width) {
  const hsize_t count = rows.size(), first = sum_below(std::ssize(rows));
  std::vector grid{static_cast<hsize_t>(reduce(std::ssize(rows), MPI_SUM) / width)};
  if (width > 1) grid.push_back(width);
  const Id space(*this, H5Screate_simple(static_cast<int>(grid.size()), grid.data(), nullptr));
  const Id layout(*this, H5Pcreate(H5P_DATASET_CREATE)),
      transfer(*this, H5Pcreate(H5P_DATASET_XFER));
  checked(H5Pset_obj_track_times(layout, false));
  checked(H5Pset_fill_time(layout, H5D_FILL_TIME_NEVER));
  if (compressed_ && grid[0] * width >= least_compressed) {
    std::vector chunk = grid;
    chunk[0] = std::min(grid[0], chunk_rows);
    checked(H5Pset_chunk(layout, static_cast<int>(chunk.size()), chunk.data()));
    checked(H5Pset_shuffle(layout));
    checked(H5Pset_deflate(layout, 1));
  }
  checked(H5Pset_dxpl_mpio(transfer, H5FD_MPIO_COLLECTIVE));
  const Id dataset(*this, H5Dcreate2(file_, name.c_str(), type_of<T>(), space, H5P_DEFAULT, layout,
                                     H5P_DEFAULT));
  const Id memory(*this, H5Screate_simple(1, &count, nullptr));
  checked(select_range(space, grid, first, first + count));
  const T nothing{};
  checked(H5Dwrite(dataset, type_of<T>(), memory, space, transfer,
                   rows.empty() ? &nothing : rows.data()));
}

std::vector<std::string> Hdf5File::children(const std::string& group) const {
  std::vector<std::string> names;
  checked(H5Literate_by_name(
      file_, group.c_str(), H5_INDEX_NAME, H5_ITER_INC, nullptr,
      [](hid_t, const char* name, const H5L_info_t*, void* list) {
        static_cast<std::vector<std::string>*>(list)->emplace_back(name);
        return herr_t{0};
      },
      &names, H5P_DEFAULT));
  return names;
}

std::vector<hsize_t> Hdf5File::shape(const std::string& name) const {
  const Id dataset(*this, H5Dopen2(file_, name.c_str(), H5P_DEFAULT)),
      space(*this, H5Dget_space(dataset));
  std::vector<hsize_t> sizes(checked(H5Sget_simple_extent_ndims(space)));
  checked(H5Sget_simple_extent_dims(space, sizes.data(), nullptr));
  return sizes;
}

template <class T>
std::vector<T> Hdf5File::read(const std::string& name, std::int64_t first,
                              std::int64_t count) const {
  const Id dataset(*this, H5Dopen2(file_, name.c_str(), H5P_DEFAULT)),
      space(*this, H5Dget_space(dataset));
  checked(H5Sget_simple_extent_npoints(space) - first - count);
  const hsize_t size = count;
  const Id memory(*this, H5Screate_simple(1, &size, nullptr));
  checked(select_range(space, shape(name), first, first + count));
  std::vector<T> values(count);
  checked(count == 0 ? 0
                     : H5Dread(dataset, type_of<T>(), memory, space, H5P_DEFAULT, values.data()));
  return values;
}

std::vector<double> Hdf5File::attribute(const std::string& group, const std::string& name) const {
  const Id attribute(*this,
                     H5Aopen_by_name(file_, group.c_str(), name.c_str(), H5P_DEFAULT, H5P_DEFAULT));
  const Id space(*this, H5Aget_space(attribute));
  std::vector<double> values(checked(H5Sget_simple_extent_npoints(space)));
  checked(H5Aread(attribute, H5T_NATIVE_DOUBLE, values.data()));
  return values;
}

std::string Hdf5File::text(const std::string& group, const std::string& name) const {
  const Id attribute(*this,
                     H5Aopen_by_name(file_, group.c_str(), name.c_str(), H5P_DEFAULT, H5P_DEFAULT));
  const Id type(*this, H5Aget_type(attribute));
  checked(H5Tget_class(type) == H5T_STRING && H5Tis_variable_str(type) == 0 ? 0 : -1);
  std::string letters(H5Aget_storage_size(attribute), 0);
  checked(H5Aread(attribute, type, letters.data()));
  return letters;
}

bool Hdf5File::has_attribute(const std::string& group, const std::string& name) const {
  return checked(H5Aexists_by_name(file_, group.c_str(), name.c_str(), H5P_DEFAULT)) > 0;
}

using Name = const std::string&;
template void Hdf5File::set_attribute(Name, Name, const std::vector<double>&, bool);
template void Hdf5File::set_attribute(Name, Name, const std::vector<std::int64_t>&, bool);
template void Hdf5File::write(Name, const std::vector<double>&, int);
template void Hdf5File::write(Name, const std::vector<float>&, int);
template void Hdf5File::write(Name, const std::vector<std::int64_t>&, int);
template void Hdf5File::write(Name, const std::vector<std::uint8_t>&, int);
template std::vector<double> Hdf5File::read(Name, std::int64_t, std::int64_t) const;
template std::vector<std::int64_t> Hdf5File::read(Name, std::int64_t, std::int64_t) const;
template std::vector<std::uint8_t> Hdf5File::read(Name, std::int64_t, std::int64_t) const;

}  // namespace rankine
