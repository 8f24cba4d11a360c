#!/bin/bash
# The double Mach reflection at the papers' size, or at RANKINE_CELLS.
# Submit with submit.sh, or with sbatch from the project's top folder. Arguments go to rankine run.
#SBATCH --job-name=double-mach
#SBATCH --ntasks=32
#SBATCH --time=00:30:00
#SBATCH --output=%x-%j.log
#SBATCH --open-mode=append
#SBATCH --requeue

: "${RANKINE_JOBSCRIPTS:=$SLURM_SUBMIT_DIR/jobscripts}"
# shellcheck source-path=SCRIPTDIR
source "$RANKINE_JOBSCRIPTS/lib/slurm.sh" || exit

run_case "$(job_ranks)" double-mach double-mach --set "mesh.cells=[${RANKINE_CELLS:-1600,400}]" "$@"
