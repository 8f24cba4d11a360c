# shellcheck shell=bash
# What the scripts of this folder share.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# A compiler job takes up to about 1 GB; allow each 1.5.
jobs=$(awk -v cores="$(nproc)" '/MemAvailable/ {
    fit = int($2 / 1500000); print (fit < 1 ? 1 : fit < cores ? fit : cores) }' /proc/meminfo)

# build [CMAKE OPTION]...
build() {
    (cd "$root" && cmake --preset default --log-level=WARNING "$@" >/dev/null)
    cmake --build "$root/build" --parallel "$jobs"
}

# OpenMPI refuses root, as in a container, unless told twice.
if ((EUID == 0)); then
    export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
fi
