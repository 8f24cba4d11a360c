# shellcheck shell=bash
# A scaling study on 1, 2, 4, ... ranks, up to all of the job's. The job script defines cells_for.
# It runs the density wave, where no cell is skipped and so every cell costs the same.

rank_counts() {
    local ranks
    for ((ranks = 1; ranks < $(job_ranks); ranks *= 2)); do echo "$ranks"; done
    job_ranks
}

# summary_value FOLDER KEY
summary_value() {
    sed -n "s/.*\"$2\": *\"\?\([^\",} ]*\).*/\1/p" "$RANKINE_RESULTS/$1/summary.json" 2>/dev/null
}

# scaling_study NAME [OPTION]...
scaling_study() {
    local study=$1 ranks folder
    shift
    for ranks in $(rank_counts); do
        folder=$study/ranks-$ranks
        if [[ $(signature "$RANKINE_RESULTS/$folder") != "$(job_name) checkpoint" ||
            $(summary_value "$folder" status) != finished ]]; then
            run_case "$ranks" "$folder" density-wave --set "mesh.cells=[$(cells_for "$ranks")]" \
                --set "time.max_steps=${RANKINE_STEPS:-20}" "$@"
        fi
    done
    scaling_table "$study" | tee "$RANKINE_RESULTS/$study/scaling.csv"
}

# The cost per cell and stage counts every rank's time, so ideal scaling of either kind keeps it.
scaling_table() {
    local ranks
    echo "ranks,cells,ns_per_cell_stage,efficiency"
    for ranks in $(rank_counts); do
        echo "$ranks $(summary_value "$1/ranks-$ranks" cells)" \
            "$(summary_value "$1/ranks-$ranks" ns_per_cell_stage)"
    done | LC_ALL=C awk 'NR == 1 { base = $3 }
        { printf "%s,%s,%.1f,%.3f\n", $1, $2, $3, base / $3 }'
}
