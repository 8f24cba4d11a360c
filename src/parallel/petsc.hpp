#pragma once

#include <petscsys.h>

#include <source_location>
#include <utility>

namespace rankine {

/// Throws on a PETSc or MPI error code. Such an error may be on one rank only, and aborts the job.
void check(int code, const std::source_location& where = std::source_location::current());

/// Owns a PETSc object or an MPI datatype.
template <class Handle, auto Destroy>
class Owned {
 public:
  Owned() = default;
  Owned(const Owned&) = delete;
  Owned& operator=(const Owned&) = delete;
  Owned(Owned&& other) noexcept : handle_(std::exchange(other.handle_, Handle{})) {}
  Owned& operator=(Owned&& other) noexcept {
    std::swap(handle_, other.handle_);
    return *this;
  }
  ~Owned() {
    if (handle_ != Handle{}) static_cast<void>(Destroy(&handle_));  // A destructor cannot report.
  }

  operator Handle() const { return handle_; }  // NOLINT: stands in for the handle
  Handle* out() { return &handle_; }

 private:
  Handle handle_{};
};

/// PETSc and MPI, from start to end. `argv` holds PETSc's options only.
class Session {
 public:
  Session(int argc, char** argv);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();
};

/// Times a scope for -log_view.
class Phase {
 public:
  enum Name { setup, residual, exchange, survey, jacobian, output, count };
  explicit Phase(Name name);
  Phase(const Phase&) = delete;
  Phase& operator=(const Phase&) = delete;
  ~Phase();

 private:
  Name name_;
};

}  // namespace rankine
