#!/bin/bash
# RANKINE_CELLS for each of 1, 2, 4, ... ranks, for RANKINE_STEPS steps. Leaves scaling.csv.
# Submit with submit.sh, or with sbatch from the project's top folder. Arguments go to rankine run.
#SBATCH --job-name=weak-scaling
#SBATCH --exclusive
#SBATCH --ntasks=128
#SBATCH --time=00:30:00
#SBATCH --output=%x-%j.log
#SBATCH --open-mode=append
#SBATCH --requeue

: "${RANKINE_JOBSCRIPTS:=$SLURM_SUBMIT_DIR/jobscripts}"
# shellcheck source-path=SCRIPTDIR
source "$RANKINE_JOBSCRIPTS/lib/slurm.sh" || exit
# shellcheck source-path=SCRIPTDIR
source "$RANKINE_JOBSCRIPTS/lib/scaling.sh"

# One block for each rank, in a layout as nearly square as their number allows.
cells_for() {
    local ranks=$1 block=${RANKINE_CELLS:-512,512} rows=1 divisor
    for ((divisor = 2; divisor * divisor <= ranks; divisor++)); do
        ((ranks % divisor)) || rows=$divisor
    done
    echo "$((${block%,*} * ranks / rows)),$((${block#*,} * rows))"
}

scaling_study weak-scaling "$@"
