# Run at each build. The header changes, and its users recompile, only with the commit.
execute_process(COMMAND git -C ${source} describe --always --dirty --abbrev=10
                OUTPUT_VARIABLE commit OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
if(NOT commit)
  set(commit unknown)
endif()
configure_file(${source}/src/version.hpp.in ${header} @ONLY)
