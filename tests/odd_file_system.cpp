// Preloaded, it answers as file systems do that can neither lock a file nor reserve space.

#include <sys/types.h>

#include <cerrno>

namespace {

int unsupported() {
  errno = 524;  // the kernel's own ENOTSUPP, which has no name outside it
  return -1;
}

}  // namespace

extern "C" {
int flock(int /*file*/, int /*operation*/) { return unsupported(); }
int fallocate(int /*file*/, int /*mode*/, off_t /*start*/, off_t /*size*/) { return unsupported(); }
int fallocate64(int /*file*/, int /*mode*/, off_t /*start*/, off_t /*size*/) {
  return unsupported();
}
}
