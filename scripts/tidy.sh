#!/usr/bin/env bash
# Runs clang-tidy on all C++, or on the folders given. Its time goes into the libraries' headers, so
# each folder is checked as one translation unit.
set -euo pipefail
# shellcheck source=scripts/common.sh
source "$(dirname "$0")/common.sh"
cd "$root"

units=build/tidy
rm -rf "$units"
mkdir -p "$units"
git ls-files --cached --others --exclude-standard -- "${@:-.}" | grep '\.cpp$' | while read -r file; do
    unit=$(dirname "$file")
    if grep -qE '^int main\(|LLVMFuzzerTestOneInput' "$file" && [[ $unit != src/app ]]; then unit=$file; fi
    echo "#include \"$root/$file\"  // NOLINT" >>"$units/${unit//\//_}.cpp"
done

read -ra libraries <<<"$(pkg-config --cflags-only-I PETSc ompi hdf5-openmpi eigen3 | sed 's/-I/-isystem/g')"
printf '%s\0' "$units"/*.cpp | xargs -0 -P "$jobs" -I {} clang-tidy-16 --quiet --config-file=.clang-tidy {} -- \
    -std=c++20 -march=x86-64-v4 -DOMPI_SKIP_MPICXX -DTOML_HEADER_ONLY=0 -Iinclude -Isrc -Ibenchmarks \
    -DRANKINE_HAVE_CGNS -DRANKINE_HAVE_ZIP -Ibuild/src/generated "${libraries[@]}" 2> >(grep -v 'warnings generated' >&2)
