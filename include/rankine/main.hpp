#pragma once

namespace rankine {

/// The `rankine` program. Returns its exit status.
int main(int argc, char** argv);

}  // namespace rankine
