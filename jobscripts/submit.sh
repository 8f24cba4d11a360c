#!/bin/bash
# Submits a job script from any folder, with the account and queue of site.sh.
set -euo pipefail

RANKINE_JOBSCRIPTS=$(cd "$(dirname "$0")" && pwd)
export RANKINE_JOBSCRIPTS
# shellcheck source-path=SCRIPTDIR
source "$RANKINE_JOBSCRIPTS/site.sh"

script=${1:-}
[[ -f $script ]] || script=$RANKINE_JOBSCRIPTS/$script
if [[ ! -f $script || ($script != *.slurm && $script != *.pbs) ]]; then
    echo "usage: $0 NAME.slurm|NAME.pbs [options of sbatch or qsub]" >&2
    exit 2
fi
shift

if [[ $script == *.slurm ]]; then
    exec sbatch ${RANKINE_ACCOUNT:+-A "$RANKINE_ACCOUNT"} ${RANKINE_QUEUE:+-p "$RANKINE_QUEUE"} \
        "$@" "$script"
fi
exec qsub ${RANKINE_ACCOUNT:+-A "$RANKINE_ACCOUNT"} ${RANKINE_QUEUE:+-q "$RANKINE_QUEUE"} \
    "$@" "$script"
