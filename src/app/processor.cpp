// The checked wrappers of C functions are inline code too.
#undef _FORTIFY_SOURCE

#include "app/processor.hpp"
#include <unistd.h>
#include <cstdio>
#include <cstdlib>

namespace rankine {

#if defined(__x86_64__)

// Nothing here may call inline code, which is compiled for the newer CPU.
#define RANKINE_ANY_CPU __attribute__((target("arch=x86-64")))
#define RANKINE_TEXT(macro) #macro
// The compiler defines such a macro as 1 if it may use those instructions.
#define RANKINE_NEEDS(macro, name) \
  if (RANKINE_TEXT(macro)[0] == '1' && !__builtin_cpu_supports(name)) return name

namespace {

RANKINE_ANY_CPU const char* missing_instructions() {
  __builtin_cpu_init();
  RANKINE_NEEDS(__SSE4_2__, "sse4.2");
  RANKINE_NEEDS(__POPCNT__, "popcnt");
  RANKINE_NEEDS(__AVX__, "avx");
  RANKINE_NEEDS(__AVX2__, "avx2");
  RANKINE_NEEDS(__FMA__, "fma");
  RANKINE_NEEDS(__FMA4__, "fma4");
  RANKINE_NEEDS(__BMI__, "bmi");
  RANKINE_NEEDS(__BMI2__, "bmi2");
  RANKINE_NEEDS(__SSE4A__, "sse4a");
  RANKINE_NEEDS(__AVX512F__, "avx512f");
  RANKINE_NEEDS(__AVX512DQ__, "avx512dq");
  RANKINE_NEEDS(__AVX512CD__, "avx512cd");
  RANKINE_NEEDS(__AVX512BW__, "avx512bw");
  RANKINE_NEEDS(__AVX512VL__, "avx512vl");
  RANKINE_NEEDS(__AVX512VBMI__, "avx512vbmi");
  RANKINE_NEEDS(__AVX512VBMI2__, "avx512vbmi2");
  RANKINE_NEEDS(__AVX512VNNI__, "avx512vnni");
  RANKINE_NEEDS(__AVX512IFMA__, "avx512ifma");
  RANKINE_NEEDS(__AVX512VPOPCNTDQ__, "avx512vpopcntdq");
  RANKINE_NEEDS(__AVX512BITALG__, "avx512bitalg");
  RANKINE_NEEDS(__GFNI__, "gfni");
  return nullptr;
}

RANKINE_ANY_CPU void check_at_start(int /*argc*/, char** /*argv*/, char** environment) {
  environ = environment;  // libc has not set it yet
  check_processor();
}

// Shared libraries initialise before the program does, and may call its copies of templates.
__attribute__((section(".preinit_array"), used)) auto* const first_of_all = check_at_start;

RANKINE_ANY_CPU bool is_later_rank(const char* variable) {
  const char* rank = std::getenv(variable);
  return rank != nullptr && (rank[0] != '0' || rank[1] != '\0');
}

}  // namespace

RANKINE_ANY_CPU void check_processor() {
  const char* missing = missing_instructions();
  if (missing == nullptr) return;
  // The first rank of each node speaks. The others wait, or the launcher might end it too soon.
  if (is_later_rank("OMPI_COMM_WORLD_LOCAL_RANK") || is_later_rank("MPI_LOCALRANKID") ||
      is_later_rank("SLURM_LOCALID")) {
    sleep(2);
    _exit(1);
  }
  char host[256] = "";
  gethostname(host, sizeof(host) - 1);
  static_cast<void>(std::fprintf(stderr,
                                 "rankine: this program was built for a CPU with %s, which that of "
                                 "%s lacks. Build it again with "
                                 "-DRANKINE_ARCH=%s, or ask for newer nodes\n",
                                 missing, host,
                                 __builtin_cpu_supports("avx512vl") ? "x86-64-v4"
                                 : __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")
                                     ? "x86-64-v3"
                                 : __builtin_cpu_supports("sse4.2") ? "x86-64-v2"
                                                                    : "x86-64"));
  _exit(1);
}

#else

void check_processor() {}

#endif

}  // namespace rankine
