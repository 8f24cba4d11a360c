#!/usr/bin/env bash
# Installs what is missing, builds, and runs the double Mach reflection under mpirun, leaving a
# picture. Arguments, if any, are those of `rankine run`. RANKINE_RANKS sets the number of ranks,
# and RANKINE_LAUNCHER what starts them.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

provide build
if [[ -f $build_folder/build.ninja ]]; then
    cmake --build "$build_folder" --parallel "$jobs" --target rankine_program rankine_meshes
else
    build -DRANKINE_TESTS=OFF
fi

# Without a case, run the demonstration, in a folder that no earlier run has used.
if (($# == 0)) || [[ $1 == -* && " $* " != *".toml "* ]]; then
    set -- double-mach "$@"
    if [[ " $* " != *" --output"* && " $* " != *" --overwrite "* && " $* " != *" --restart"* ]]; then
        folder=results/double-mach
        for ((number = 2; ; number++)); do
            [[ -e $folder ]] || break
            folder=results/double-mach-$number
        done
        set -- "$1" --output "$folder" "${@:2}"
    fi
fi

cores=$(nproc)
read -ra launcher <<<"${RANKINE_LAUNCHER:-mpirun}"
# OpenMPI 4 and 5 count only whole cores, and no other launcher has their --oversubscribe.
export OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
exec "${launcher[@]}" -n "${RANKINE_RANKS:-$((cores < 8 ? cores : 8))}" \
    "$build_folder/rankine" run --set output.plot=true "$@"
