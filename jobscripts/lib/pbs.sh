# shellcheck shell=bash
# What run.sh needs to know of PBS Professional or OpenPBS.

# The server's copy of the script that was submitted. One that is fed to the shell has no name, and
# `job_script` then gives that of its original in RANKINE_JOBSCRIPTS.
submitted=$RANKINE_JOBSCRIPTS/${job_script:-}
((${#BASH_SOURCE[@]} < 2)) || submitted=$(realpath "${BASH_SOURCE[-1]}")

# Or -V would make a part of this chain of any other job that the script submits.
export -n RANKINE_JOB RANKINE_REQUEUES

cd "$PBS_O_WORKDIR" || exit

# qstat folds long values onto lines that start with a tab.
job_attributes() { qstat -f "$PBS_JOBID" | sed -z 's/\n\t//g'; }

job_attribute() { job_attributes | sed -n "s/^ *$1 = //p"; }

# As NAME=VALUE. The server adds the sums over the chunks of `select`, which qsub would refuse.
job_resources() {
    local chunks resource
    chunks=$(job_attribute Resource_List.select):$(job_attribute schedselect)
    [[ $chunks == : ]] || chunks+=:ncpus=:nodes=
    job_attributes | sed -n 's/^ *Resource_List\.\([^ ]*\) = /\1=/p' | while read -r resource; do
        [[ :$chunks:nodect=:neednodes= == *[:+]"${resource%%=*}"=* ]] || echo "$resource"
    done
}

# That of the first job in a chain.
job_name() { echo "${RANKINE_JOB:-pbs:$PBS_JOBID}"; }

job_ranks() { wc -l <"$PBS_NODEFILE"; }

times_requeued() { echo "${RANKINE_REQUEUES:-0}"; }

# The server itself reruns a job that lost its node.
may_have_run() { (($(times_requeued) > 0)) || [[ $(job_attribute run_count) != 1 ]]; }

time_limit() { job_attribute Resource_List.walltime; }

# As minutes and seconds. The margin covers the odd seconds.
time_left() {
    local limit
    limit=$(seconds_in "$(time_limit)") || return 0
    local left=$((limit - SECONDS / 5 * 5))
    echo "0:$((left > 0 ? left : 0))"
}

# Many sites keep qrerun from users, so this submits a new job with the same resources. It goes to
# the queue that this one was sent to, since the one that it runs in may take only routed jobs.
queue_again() {
    local account project resource options=(-q "${PBS_O_QUEUE:-$(job_attribute queue)}")
    while read -r resource; do options+=(-l "$resource"); done < <(job_resources)
    account=$(job_attribute Account_Name) project=$(job_attribute project)
    [[ -z $account ]] || options+=(-A "$account")
    [[ -z $project || $project == _pbs_project_default ]] || options+=(-P "$project")
    # A range needs two different ends; the stride leaves only the first.
    [[ -z ${PBS_ARRAY_INDEX:-} ]] || options+=(-J "$PBS_ARRAY_INDEX-$((PBS_ARRAY_INDEX + 1)):2")
    RANKINE_JOB=$(job_name) RANKINE_REQUEUES=$(($(times_requeued) + 1)) \
        qsub "${options[@]}" "$submitted"
}

# shellcheck source-path=SCRIPTDIR/..
source "$RANKINE_JOBSCRIPTS/lib/run.sh"
