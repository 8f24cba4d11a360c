#pragma once

// Internal: the numbers of one state.

#include <algorithm>
#include <array>
#include <cstring>
#include <initializer_list>
#include <span>

namespace rankine {

/// The most components that an equation's kernels take: those of four fluids in 3D.
inline constexpr int max_flow_components = 11;
inline constexpr int max_tracers = 32;
/// Both, and a few values that follow from them.
inline constexpr int max_components = 48;

/// An array of max_components numbers that start as zeros. Most states are short, and boundaries
/// copy them often. So only the entries that have been reached are cleared and copied.
class Components {
 public:
  Components() { std::fill_n(values_.begin(), grain, 0.0); }
  Components(std::initializer_list<double> values) : Components() {
    std::ranges::copy(values, first(static_cast<int>(values.size())).begin());
  }
  Components(const Components& other) { *this = other; }
  Components& operator=(const Components& other) {  // NOLINT: it may be assigned to itself
    reached_ = other.reached_;
    std::array<double, grain> head;  // Copies that cannot overlap need no call of memmove.
    std::memcpy(head.data(), other.values_.data(), sizeof(head));
    std::memcpy(values_.data(), head.data(), sizeof(head));
    if (reached_ > grain) [[unlikely]]
      for (int v = grain; v < reached_; ++v) values_[v] = other.values_[v];
    return *this;
  }
  ~Components() = default;

  const double& operator[](std::ptrdiff_t v) const { return first(static_cast<int>(v) + 1)[v]; }
  double& operator[](std::ptrdiff_t v) { return first(static_cast<int>(v) + 1)[v]; }

  std::span<const double> first(int count) const {
    if (count > grain && count > reached_) [[unlikely]]
      reach(count);
    return {values_.data(), static_cast<std::size_t>(count)};
  }
  std::span<double> first(int count) {
    if (count > grain && count > reached_) [[unlikely]]
      reach(count);
    return {values_.data(), static_cast<std::size_t>(count)};
  }
  /// All later entries are zero.
  int reached() const { return reached_; }

  // These reach all entries, so loops over many states take first() instead.
  const double* data() const { return first(max_components).data(); }
  double* data() { return first(max_components).data(); }
  const double* begin() const { return data(); }
  double* begin() { return data(); }
  const double* end() const { return data() + max_components; }
  double* end() { return data() + max_components; }
  void fill(double value) { std::fill(begin(), end(), value); }

  bool operator==(const Components& other) const {
    const int count = std::max(reached_, other.reached_);
    return std::ranges::equal(first(count), other.first(count));
  }

 private:
  static constexpr int grain = 8;

  [[gnu::noinline]] void reach(int count) const {
    const int end = (count + grain - 1) / grain * grain;
    std::fill(values_.begin() + reached_, values_.begin() + end, 0.0);
    reached_ = end;
  }

  mutable int reached_ = grain;
  mutable std::array<double, max_components> values_;
};

}  // namespace rankine
