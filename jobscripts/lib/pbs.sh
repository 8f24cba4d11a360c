# shellcheck shell=bash
# What run.sh needs to know of PBS Professional or OpenPBS. The job script sets `job_script`.

cd "$PBS_O_WORKDIR" || exit

# qstat folds long values onto lines that start with a tab.
job_attribute() {
    qstat -f "$PBS_JOBID" | sed -z 's/\n\t//g' | sed -n "s/^ *$1 = //p"
}

# That of the first job in a chain.
job_name() { echo "${RANKINE_JOB:-pbs:$PBS_JOBID}"; }

job_ranks() { wc -l <"$PBS_NODEFILE"; }

times_requeued() { echo "${RANKINE_REQUEUES:-0}"; }

# The server reruns a job that lost its node, and its variables do not show that.
may_have_run() { true; }

# The whole limit, since the run is the first thing that these jobs do.
time_left() { job_attribute Resource_List.walltime; }

# Many sites keep qrerun from users, so this submits a new job with the same resources.
queue_again() {
    local account options=(-q "$(job_attribute queue)"
        -l "select=$(job_attribute Resource_List.select)" -l "walltime=$(time_left)")
    account=$(job_attribute Account_Name)
    [[ -z $account ]] || options+=(-A "$account")
    # A range needs two different ends; the stride leaves only the first.
    [[ -z ${PBS_ARRAY_INDEX:-} ]] || options+=(-J "$PBS_ARRAY_INDEX-$((PBS_ARRAY_INDEX + 1)):2")
    RANKINE_JOB=$(job_name) RANKINE_REQUEUES=$(($(times_requeued) + 1)) \
        qsub "${options[@]}" "$RANKINE_JOBSCRIPTS/${job_script:?}"
}

# shellcheck source-path=SCRIPTDIR/..
source "$RANKINE_JOBSCRIPTS/lib/run.sh"
