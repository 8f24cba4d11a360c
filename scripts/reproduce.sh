#!/usr/bin/env bash
# Reproduces the five papers' tables and figures; --help lists the options.
set -euo pipefail

scripts=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
export RANKINE=${RANKINE:-$scripts/../build/rankine}
export PYTHONPATH=$scripts${PYTHONPATH:+:$PYTHONPATH}
exec python3 -B -m reproduce "$@"
