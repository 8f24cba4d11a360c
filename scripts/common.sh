# shellcheck shell=bash
# What the scripts of this folder share.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build_folder=${RANKINE_BUILD:-$root/build}
stack_options=()

# A compiler job takes up to about 1 GB; allow each 1.5.
jobs=$(awk -v cores="$(nproc)" '/MemAvailable/ {
    fit = int($2 / 1500000); print (fit < 1 ? 1 : fit < cores ? fit : cores) }' /proc/meminfo)

conda_tool() { type -P micromamba mamba conda | head -n 1 || true; }

# Makes the environment of environment.yml, unless it is there, and puts its programs first.
use_conda() {
    local prefix=${RANKINE_ENVIRONMENT:-$root/build-environment} tool
    if ! cmp -s "$root/environment.yml" "$prefix/environment.yml"; then
        tool=$(conda_tool)
        if [[ -z $tool ]]; then
            echo "Install conda, mamba or micromamba, and put it on PATH." >&2
            exit 1
        fi
        if [[ -e $prefix && ! -d $prefix/conda-meta ]]; then
            echo "$prefix is not a conda environment. Remove it, or set RANKINE_ENVIRONMENT." >&2
            exit 1
        fi
        echo "Installing the packages of environment.yml in $prefix"
        local verb=create
        if [[ -d $prefix/conda-meta ]]; then verb=update; fi
        CONDA_ALWAYS_YES=true MAMBA_ALWAYS_YES=true \
            "$tool" env "$verb" --quiet --prefix "$prefix" --file "$root/environment.yml"
        cp "$root/environment.yml" "$prefix/environment.yml"
    fi
    unset PETSC_DIR PETSC_ARCH HDF5_ROOT
    export PATH=$prefix/bin:$PATH CMAKE_PREFIX_PATH=$prefix CC=gcc CXX=g++
    stack_options=("-DRANKINE_PYTHON=$prefix/bin/python3")
    echo "Using the libraries in $prefix. To run by hand, put its bin folder first on PATH."
}

# provide [build|test|lint]: Debian's packages where they are there or can be installed, and
# conda-forge's otherwise.
provide() {
    if [[ ${RANKINE_STACK:-} == conda ]]; then
        use_conda
        return
    fi
    local status=0
    "$root/scripts/install-packages.sh" "$1" || status=$?
    if ((status == 0)); then return; elif ((status != 3)); then exit "$status"; fi
    if [[ -n $(conda_tool) || -f ${RANKINE_ENVIRONMENT:-$root/build-environment}/environment.yml ]]; then
        use_conda
    elif command -v dpkg-query >/dev/null || ! { [[ -n ${PETSC_DIR:-} ]] || pkg-config --exists PETSc; } 2>/dev/null; then
        echo "Install conda, mamba or micromamba, put it on PATH, and run this again. Or install the" \
            "libraries that docs/clusters.md lists, and set RANKINE_NO_INSTALL=1." >&2
        exit 1
    fi
}

# Debian's ParaView cannot be installed beside its VTK, so the tests take the same version from
# conda-forge. Without it they report a skip.
provide_paraview() {
    local prefix=$root/build-paraview tool
    tool=$(conda_tool)
    if [[ -z $tool || -n ${RANKINE_NO_INSTALL:-}${RANKINE_PVPYTHON:-} || -x $prefix/bin/pvpython ]]; then return; fi
    echo "Installing ParaView 5.11 in $prefix"
    "$tool" create --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge \
        paraview=5.11 >/dev/null || rm -rf "$prefix"
}

# build [CMAKE OPTION]...
build() {
    (cd "$root" && cmake --preset default -B "$build_folder" --log-level=WARNING "${stack_options[@]}" "$@" >/dev/null)
    cmake --build "$build_folder" --parallel "$jobs"
}

# OpenMPI refuses root, as in a container, unless told twice.
if ((EUID == 0)); then
    export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
fi
