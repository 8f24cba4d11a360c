#!/usr/bin/env bash
# Fuzzes a reader under the sanitizers. Usage: fuzz.sh gmsh|su2|plot3d|npz [SECONDS] [option of libFuzzer]...
# The inputs that it finds, and any that fail, stay in build-fuzz.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"

reader=${1:-} seconds=${2:-600}
if [[ ! $reader =~ ^(gmsh|su2|plot3d|npz)$ ]]; then
    echo "usage: $0 gmsh|su2|plot3d|npz [SECONDS] [option of libFuzzer]..." >&2
    exit 2
fi
shift $(($# < 2 ? $# : 2))
"$root/scripts/install-packages.sh" fuzz
mkdir -p "$root/build-fuzz/$reader"
cd "$root/build-fuzz"

if [[ $reader == npz ]]; then
    target=npz_fuzz libraries=(libzip)
    sources=("$root/src/io/npz.cpp")
    /usr/bin/python3 -c '
import numpy
for kind in "<f8", ">f4", "<i2", "|u1":
    numpy.save(f"npz/{kind[1:]}", numpy.arange(12, dtype=kind).reshape(3, 4).T)'
else
    target=mesh_fuzz libraries=(PETSc mpi-cxx)
    sources=("$root"/src/{text/{encoding,spelling},mesh/mesh_data,parallel/{petsc,collective,mail}}.cpp
        "$root"/src/mesh/{files/{gmsh,gmsh_scanner,su2,plot3d,blocks,joining,collapsing,elements,assembly,vertex_sets},topology/*,geometry/*}.cpp)
    if [[ $reader == plot3d ]]; then /usr/bin/python3 -B "$root/tests/system/support/plot3d_files.py" plot3d; fi
    for shape in "$root"/tests/fuzz/*.geo; do
        for options in su2 msh41 msh22 'msh41 -bin' 'msh22 -bin' 'msh41 -order 2' 'msh41 -part 2'; do
            [[ $options == su2 && $reader == su2 || $options != su2 && $reader == gmsh ]] || continue
            # shellcheck disable=SC2086 # The options are several words.
            gmsh -3 -v 0 "$shape" -format $options -o "$reader/$(basename "$shape")-${options// /}"
        done
    done
fi

if [[ ! -x $target || -n $(find "$root"/{src,include,tests/fuzz} -newer "$target" -print -quit) ]]; then
    read -ra flags <<<"$(pkg-config --cflags --libs "${libraries[@]}")"
    printf '#include "%s"\n' "$root/tests/fuzz/$target.cpp" "${sources[@]}" >"$target.cpp"
    clang++-16 -std=c++20 -O1 -g1 -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all \
        -DFMT_HEADER_ONLY -DRANKINE_HAVE_ZIP -I"$root/include" -I"$root/src" "$target.cpp" "${flags[@]}" -o "$target"
fi
RANKINE_READER=$reader exec "./$target" -max_total_time="$seconds" -max_len=16384 -timeout=20 "$@" "$reader"
