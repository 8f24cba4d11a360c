#!/bin/bash
# Lax and Liu's 19 Riemann configurations, one to each task of an array.
# Submit with submit.sh, or with sbatch from the project's top folder. Arguments go to rankine run.
#SBATCH --job-name=riemann
#SBATCH --array=1-19
#SBATCH --ntasks=8
#SBATCH --time=00:15:00
#SBATCH --output=%x-%A_%a.log
#SBATCH --open-mode=append
#SBATCH --requeue

: "${RANKINE_JOBSCRIPTS:=$SLURM_SUBMIT_DIR/jobscripts}"
# shellcheck source-path=SCRIPTDIR
source "$RANKINE_JOBSCRIPTS/lib/slurm.sh" || exit

name=riemann-$SLURM_ARRAY_TASK_ID
run_case "$(job_ranks)" "$name" "$name" --set "mesh.cells=[${RANKINE_CELLS:-400,400}]" "$@"
