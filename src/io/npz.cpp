#include "io/npz.hpp"

#include <fmt/format.h>

#include "rankine/error.hpp"

#if defined(RANKINE_HAVE_ZIP)

#include <zip.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <sstream>

namespace rankine {

/// One member, in the format of numpy.lib.format: a header that is a Python dict, then raw numbers.
class NpzFile::Array {
 public:
  Array(const NpzFile& file, const std::string& name)
      : label_(fmt::format("the array {} of {}", name, file.path_.string())),
        member_(zip_fopen(file.archive_.get(), (name + ".npy").c_str(), 0), zip_fclose) {
    const std::string start = bytes(8);
    if (!start.starts_with("\x93NUMPY")) damaged();
    const std::uint64_t length = integer(bytes(start[6] == 1 ? 2 : 4));
    if (length > 1U << 20U) damaged();
    header_ = bytes(length);
    if (header_.find("'descr': [") != std::string::npos) refuse_type("records");
    type_ = value("'descr': '", '\'');
    width_ = type_.size() == 3 ? type_[2] - '0' : 0;
    if (width_ < 1 || width_ > 8 || std::strchr("fiu", type_[1]) == nullptr ||
        (type_[1] == 'f' && width_ != 4 && width_ != 8))
      refuse_type(type_ == "|O" ? "Python objects, which are never unpickled" : "type " + type_);
    column_major = value("'fortran_order': ", ',') == "True";
    std::istringstream sizes(value("'shape': (", ')'));
    char comma = 0;
    for (std::int64_t size = 0; sizes >> size; sizes >> comma) shape.push_back(size);
  }

  Shape shape;
  bool column_major = false;

  std::vector<double> next(std::int64_t count) {
    std::string raw = bytes(count * width_);
    std::vector<double> numbers(count);
    for (std::int64_t i = 0; i < count; ++i) {
      char* first = &raw[i * width_];
      if (type_[0] == '>') std::reverse(first, first + width_);
      numbers[i] = number(integer({first, first + width_}));
    }
    return numbers;
  }
  /// libzip compares the checksum when it is asked to read past the end.
  void finish() {
    if (char more = 0; zip_fread(member_.get(), &more, 1) != 0) damaged();
  }

 private:
  [[noreturn]] void damaged() const { throw InputError(label_ + " is damaged"); }
  [[noreturn]] void refuse_type(const std::string& what) const {
    throw InputError(fmt::format("{} holds {}. Save it with dtype=float", label_, what));
  }
  std::string bytes(std::size_t count) {
    std::string raw(count, 0);
    if (!member_ || zip_fread(member_.get(), raw.data(), count) != std::ssize(raw)) damaged();
    return raw;
  }
  std::string value(const std::string& after, char until) const {
    const std::size_t start = header_.find(after);
    if (start == std::string::npos) damaged();
    const std::string rest = header_.substr(start + after.size());
    return rest.substr(0, rest.find(until));
  }
  /// From its least significant byte on.
  static std::uint64_t integer(std::string_view raw) {
    std::uint64_t bits = 0;
    for (std::size_t i = raw.size(); i-- > 0;)
      bits = bits << 8U | static_cast<std::uint8_t>(raw[i]);
    return bits;
  }
  double number(std::uint64_t bits) const {
    if (type_[1] == 'f')
      return width_ == 8 ? std::bit_cast<double>(bits)
                         : std::bit_cast<float>(static_cast<std::uint32_t>(bits));
    const int spare = 64 - 8 * width_;
    return type_[1] == 'u' ? static_cast<double>(bits)
                           : static_cast<double>(static_cast<std::int64_t>(bits << spare) >> spare);
  }

  std::string label_, header_, type_;
  int width_ = 0;
  std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> member_;
};

NpzFile::NpzFile(std::filesystem::path path) : path_(std::move(path)) {
  zip_t* archive = zip_open(path_.c_str(), ZIP_RDONLY, nullptr);
  if (archive == nullptr)
    throw InputError(path_.string() + " is damaged, or is not a file of numpy.savez");
  archive_.reset(archive, zip_discard);
}

std::vector<std::string> NpzFile::names() const {
  std::vector<std::string> found;
  for (std::int64_t i = 0; i < zip_get_num_entries(archive_.get(), 0); ++i)
    if (const char* name = zip_get_name(archive_.get(), i, 0);
        name != nullptr && std::string_view(name).ends_with(".npy"))
      found.emplace_back(name, std::strlen(name) - 4);
  return found;
}

NpzFile::Shape NpzFile::shape(const std::string& name) const { return Array(*this, name).shape; }

std::vector<double> NpzFile::read(const std::string& name, std::int64_t first,
                                  std::int64_t count) const {
  Array array(*this, name);
  std::int64_t total = 1;
  for (const std::int64_t size : array.shape) total *= size;
  const auto row_major = [&](std::int64_t place) {
    std::int64_t result = 0;
    for (const std::int64_t size : array.shape) {
      result = result * size + place % size;
      place /= size;
    }
    return result;
  };
  std::vector<double> values(count);
  for (std::int64_t place = 0; place < total;)
    for (const double value : array.next(std::min<std::int64_t>(total - place, 1 << 16))) {
      const std::int64_t i = (array.column_major ? row_major(place) : place) - first;
      if (i >= 0 && i < count) values[i] = value;
      ++place;
    }
  array.finish();
  return values;
}

}  // namespace rankine

#else

namespace rankine {

NpzFile::NpzFile(std::filesystem::path path) : path_(std::move(path)) {
  throw InputError(
      fmt::format("this build cannot read {}: libzip was not found. Install it, and build again",
                  path_.string()));
}
std::vector<std::string> NpzFile::names() const { return {}; }
NpzFile::Shape NpzFile::shape(const std::string&) const { return {}; }
std::vector<double> NpzFile::read(const std::string&, std::int64_t, std::int64_t) const {
  return {};
}

}  // namespace rankine

#endif
