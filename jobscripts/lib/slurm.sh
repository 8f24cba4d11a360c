# shellcheck shell=bash
# What run.sh needs to know of Slurm.

# One task's own number is also the whole array's, and would requeue all of it.
if [[ -n ${SLURM_ARRAY_JOB_ID:-} ]]; then
    job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
else
    job=$SLURM_JOB_ID
fi

job_name() { echo "slurm:${SLURM_CLUSTER_NAME:-}:$job"; }

job_ranks() { echo "$SLURM_NTASKS"; }

times_requeued() { echo "${SLURM_RESTART_COUNT:-0}"; }

may_have_run() { (($(times_requeued) > 0)); }

time_left() { squeue --noheader --jobs "$job" --format %L; }

queue_again() {
    # scancel also makes the program stop with a checkpoint, and must not bring the job back.
    [[ $(squeue --noheader --jobs "$job" --format %T) == RUNNING ]] && scontrol requeue "$job"
}

# shellcheck source-path=SCRIPTDIR/..
source "$RANKINE_JOBSCRIPTS/lib/run.sh"
