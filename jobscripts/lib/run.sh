# shellcheck shell=bash
# Running a case across as many time limits as it needs.
# slurm.sh and pbs.sh supply job_name, job_ranks, may_have_run, times_requeued, time_left and
# queue_again.

# shellcheck source-path=SCRIPTDIR/..
source "$RANKINE_JOBSCRIPTS/site.sh"

if [[ -n $RANKINE_MODULES ]]; then
    read -ra modules <<<"$RANKINE_MODULES"
    module load "${modules[@]}" || exit
fi

readonly STOPPED_WITH_CHECKPOINT=75
declare -gA runs_begun=() # by this script, in each folder

# What the run in a folder signed, unless this job cannot be its author: job numbers come round again.
signature() { ! may_have_run || cat "$1/job.txt" 2>/dev/null; }

# Of [DAYS-][HOURS:]MINUTES:SECONDS. Fails on other text, such as UNLIMITED.
seconds_in() {
    [[ $1 =~ ^(([0-9]+)-)?(([0-9]+):)?([0-9]+):([0-9]+)$ ]] || return
    local days=${BASH_REMATCH[2]:-0} hours=${BASH_REMATCH[4]:-0}
    local minutes=${BASH_REMATCH[5]} seconds=${BASH_REMATCH[6]}
    echo $((((10#$days * 24 + 10#$hours) * 60 + 10#$minutes) * 60 + 10#$seconds))
}

# The seconds that the program may use; nothing when the job has no limit.
usable_seconds() {
    local left
    left=$(seconds_in "$(time_left)") || return 0
    local margin=${RANKINE_MARGIN:-$((left < 3000 ? left / 10 : 300))}
    echo $((left > margin ? left - margin : 1))
}

# Runs a command and hands SIGUSR1 on to it, which bash does not do for one in the foreground.
run_forwarding_signal() {
    local child status interrupted=true
    "$@" &
    child=$!
    trap 'interrupted=true; kill -USR1 "$child"' USR1
    while $interrupted; do
        interrupted=false
        wait "$child"
        status=$?
    done
    trap - USR1
    return "$status"
}

# run_case RANKS FOLDER CASE [OPTION]...
# Returns when the case has finished. Otherwise it ends the job, queued again if it only stopped.
run_case() {
    local ranks=$1 folder=$RANKINE_RESULTS/$2 case_name=$3
    shift 3
    local launcher extra seconds options=()
    read -ra launcher <<<"$RANKINE_LAUNCHER"
    read -ra extra <<<"$RANKINE_OPTIONS"
    set -- "$@" "${extra[@]}"

    seconds=$(usable_seconds)
    [[ -z $seconds ]] || options+=(--wall-time "$seconds")
    # A second run in one folder is not the first one's to resume, unless it asks for just that.
    local name
    name=$(job_name)
    [[ " $* " =~ \ --restart\ (-|$) ]] || runs_begun[$folder]=$((${runs_begun[$folder]:-0} + 1))
    ((${runs_begun[$folder]:-0} < 2)) || name+=/${runs_begun[$folder]}
    options+=(--job "$name")
    # Slurm counts failed launches as restarts too, so only the folder can tell what has run.
    case $(signature "$folder") in
    "$name checkpoint")
        # The user's own --overwrite or --restart [FILE] was meant for the first start.
        options+=(--restart)
        local word previous=
        for word; do
            [[ $word == --overwrite || $word == --restart || $word == --restart=* ||
                ($previous == --restart && $word != -*) ]] || options+=("$word")
            previous=$word
        done
        ;;
    "$name started") # It was pre-empted or lost a node before its first checkpoint.
        [[ " $* " == *" --overwrite "* ]] || options+=(--overwrite)
        options+=("$@")
        ;;
    *) options+=("$@") ;;
    esac

    mkdir -p "$(dirname "$folder")" || exit
    run_forwarding_signal "${launcher[@]}" -n "$ranks" \
        "$RANKINE" run "$case_name" --output "$folder" "${options[@]}"
    local status=$?
    ((status != 0)) || return 0
    if ((status != STOPPED_WITH_CHECKPOINT)); then
        echo "The run failed with status $status, so the job is not queued again." >&2
    elif (($(times_requeued) >= RANKINE_MAX_REQUEUES)); then
        echo "Stopped after $RANKINE_MAX_REQUEUES requeues. Submit with --restart to go on." >&2
    else
        echo "Stopped with a checkpoint in $folder. Queueing the job again."
        queue_again && exit 0
        echo "The job was not queued again. Submit it with --restart to go on." >&2
    fi
    exit "$status"
}
