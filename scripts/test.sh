#!/usr/bin/env bash
# Installs what is missing, builds, and runs the tests. Arguments go to ctest.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

"$root/scripts/install-packages.sh" test
build -DRANKINE_TESTS=ON -DRANKINE_WERROR="${RANKINE_WERROR:-OFF}"
ctest --test-dir "$root/build" --output-on-failure --parallel "$jobs" "$@"
