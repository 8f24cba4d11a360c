#!/usr/bin/env bash
# Reproduces the five papers' tables and figures; --help lists the options.
set -euo pipefail

scripts=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
export RANKINE=${RANKINE:-$scripts/../build/rankine}
export PYTHONPATH=$scripts${PYTHONPATH:+:$PYTHONPATH}
# Debian's packages belong to the system's Python, which need not be the first on PATH.
python=${RANKINE_PYTHON:-/usr/bin/python3}
"$python" -c 'import h5py' 2>/dev/null || python=python3
exec "$python" -B -m reproduce "$@"
