#!/usr/bin/env bash
# Runs the linters on all code. It needs a build with tests, as scripts/test.sh leaves.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

"$root/scripts/install-packages.sh" lint
cd "$root"
files() { git ls-files -z --cached --others --exclude-standard "$@"; }

files '*.cpp' '*.hpp' | xargs -0 clang-format --dry-run --Werror
files '*.sh' '*.slurm' '*.pbs' .ci/run | xargs -0 shellcheck --external-sources
files '*.py' | xargs -0 /usr/bin/python3 -m flake8
for package in python/rankine scripts/reproduce benchmarks/*.py cases/*.py; do
    /usr/bin/python3 -m mypy --ignore-missing-imports --disallow-untyped-defs \
        --cache-dir build/mypy "$package"
done
"$root/scripts/tidy.sh"
echo "The linters found nothing."
