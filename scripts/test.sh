#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests. Arguments go to ctest.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

provide test
provide_paraview
build -DRANKINE_TESTS=ON -DRANKINE_WERROR="${RANKINE_WERROR:-OFF}"
status=0
ctest --test-dir "$build_folder" --output-on-failure --parallel "$jobs" "$@" || status=$?

# ctest shows only the tests that fail.
echo "Skipped tests and expected failures:"
grep -E '^(SKIPPED|XFAIL|\[  SKIPPED \])' "$build_folder/Testing/Temporary/LastTest.log" || echo none
exit "$status"
