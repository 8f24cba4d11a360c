#!/bin/bash
# One mesh of RANKINE_CELLS on 1, 2, 4, ... ranks, for RANKINE_STEPS steps. Leaves scaling.csv.
# Submit with submit.sh, or with sbatch from the project's top folder. Arguments go to rankine run.
#SBATCH --job-name=strong-scaling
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

cells_for() { echo "${RANKINE_CELLS:-2048,2048}"; }

scaling_study strong-scaling "$@"
