#!/usr/bin/env bash
# Checks the given C++ files, or all of them, with clang-format and clang-tidy.
set -euo pipefail
cd "$(dirname "$0")/.."

if (($# == 0)); then
    mapfile -t files < <(git ls-files '*.cpp' '*.hpp' '*.h' ':!tests/compat/*/include/*')
else
    files=("$@")
fi
clang-format --dry-run --Werror "${files[@]}"

# clang-tidy spends most of its time in the standard headers, so a folder's files go in together.
# Kernels, and programs that share a folder, go in alone.
units=$(mktemp -d)
trap 'rm -rf "$units"' EXIT
for file in "${files[@]}"; do
    [[ $file == *.cpp ]] || continue
    unit=$(dirname "$file").cpp
    if [[ $file =~ ^(src/[^/]+)/ ]]; then unit=${BASH_REMATCH[1]}.cpp; fi
    if [[ $file == src/kernels/* ]] || { [[ $file != src/* && $file != tests/compat/* ]] &&
        grep -qE '^int main|LLVMFuzzerTestOneInput|WITH_MAIN' "$file"; }; then
        unit=$file
    fi
    echo "#include \"$PWD/$file\"  // NOLINT(bugprone-suspicious-include)" >>"$units/${unit//\//-}"
done

# Flags are given here, not taken from a build, so that files for other processors are checked too.
tidy() {
    local report flags=(-std=c++20 -Iinclude -Isrc -Iformat-spec -DDOCTEST_CONFIG_SUPER_FAST_ASSERTS
        '-DHUFFSTREAM_VERSION="0"' '-DSPEC_FOLDER="."')
    # A command includes its own folder's headers, and those that the commands share.
    local folder=${1##*/src-}
    if [[ -e src/${folder%.cpp}/CMakeLists.txt ]]; then flags+=("-Isrc/${folder%.cpp}"); fi
    flags+=(-Isrc/cli)
    case ${1##*/} in
        tests-bench*) flags+=(-Itests/bench) ;;
        tests-compat*) flags+=(-fno-access-control) ;;
        src-python.cpp)
            source scripts/setup.sh
            install_python_build_needs
            flags+=(-isystem "$("$python_env/bin/python" -m nanobind --include_dir)" -isystem
                "$("$python_env/bin/python" -c 'import sysconfig; print(sysconfig.get_path("include"))')")
            ;;
        *avx2.cpp | *avx512.cpp) flags+=(--target=x86_64-linux-gnu -march=icelake-server) ;;
        *ssse3.cpp) flags+=(--target=x86_64-linux-gnu -march=nehalem) ;;
        *neon.cpp) flags+=(--target=aarch64-linux-gnu -idirafter /usr/include) ;;
    esac
    report=$(clang-tidy --quiet --config-file=.clang-tidy "$1" -- "${flags[@]}" -Itests 2>&1) || {
        printf '%s\n' "$report"
        return 1
    }
}
export -f tidy
find "$units" -type f -print0 | xargs -0 -r -P "$(nproc)" -I{} bash -c 'tidy "$1"' tidy {}
