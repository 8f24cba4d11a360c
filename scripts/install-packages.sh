#!/usr/bin/env bash
# Installs the Debian packages that are missing. Usage: install-packages.sh [build|test|lint|fuzz]
# Each level includes the ones before it. The exit status is 3 without apt, or without root.
set -euo pipefail

packages=(g++ cmake ninja-build pkg-config git openmpi-bin libopenmpi-dev libpetsc-real-dev
    libhdf5-openmpi-dev libxsimd-dev libeigen3-dev libtomlplusplus-dev libcli11-dev
    libfmt-dev nlohmann-json3-dev libcgns-dev libzip-dev gmsh python3 python3-numpy
    python3-matplotlib python3-h5py)
level=${1:-build}
if [[ $level != build ]]; then
    packages+=(libgtest-dev libbenchmark-dev libboost-dev python3-pytest python3-scipy python3-vtk9
        python3-pip python3-setuptools python3-wheel ffmpeg
        dpkg-dev file procps iproute2 qemu-user slurmctld slurmd slurm-client munge)
fi
if [[ $level == lint || $level == fuzz ]]; then
    packages+=(clang-format clang-tidy-16 libclang-rt-16-dev shellcheck flake8 mypy)
fi
if [[ $level == fuzz ]]; then packages+=(clang-16); fi

if [[ -n ${RANKINE_NO_INSTALL:-} ]]; then
    echo "Not installing packages; docs/clusters.md lists what the build needs." >&2
    exit 0
fi
if ! command -v dpkg-query >/dev/null || ! command -v apt-get >/dev/null; then
    echo "This system has no apt." >&2
    exit 3
fi
missing=()
for package in "${packages[@]}"; do
    if [[ $(dpkg-query -W -f='${db:Status-Status}' "$package" 2>/dev/null) != installed ]]; then
        missing+=("$package")
    fi
done
if ((${#missing[@]} == 0)); then exit 0; fi

as_root=()
if ((EUID != 0)); then
    # Where conda can do the job, nobody is asked for a password.
    ask=(-v)
    if [[ ! -t 0 || -n $(type -P micromamba mamba conda) ]]; then ask=(-n true); fi
    if ! command -v sudo >/dev/null || ! sudo "${ask[@]}" 2>/dev/null; then
        echo "These Debian packages are missing, and installing them needs root: ${missing[*]}" >&2
        exit 3
    fi
    as_root=(sudo)
fi
echo "Installing ${missing[*]}"
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
    "${missing[@]}"
