#pragma once

#include <stdexcept>

namespace rankine {

/// The user's input is wrong, and the message says how to mend it. Exit status 2.
struct InputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The run cannot go on. Exit status 1.
struct RunError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

}  // namespace rankine
