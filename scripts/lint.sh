#!/usr/bin/env bash
# Checks the given C++ files, or all of them, with clang-format and clang-tidy.
set -euo pipefail
cd "$(dirname "$0")/.."

if (($# == 0)); then
    mapfile -t files < <(git ls-files '*.cpp' '*.hpp')
else
    files=("$@")
fi
clang-format --dry-run --Werror "${files[@]}"

# Flags are given here, not taken from a build, so that files for other processors are checked too.
tidy() {
    local flags=(-std=c++20 -Iinclude -Isrc -Iformat-spec '-DHUFFSTREAM_VERSION="0"'
        -DDOCTEST_CONFIG_SUPER_FAST_ASSERTS)
    case $1 in
        tests/bench/*) flags+=(-Itests/bench) ;;
        *avx2.cpp | *avx512.cpp) flags+=(--target=x86_64-linux-gnu -march=icelake-server) ;;
        *neon.cpp) flags+=(--target=aarch64-linux-gnu -idirafter /usr/include) ;;
    esac
    local report
    report=$(clang-tidy --quiet "$1" -- "${flags[@]}" -Itests 2>&1) || {
        printf '%s\n' "$report"
        return 1
    }
}
export -f tidy
printf '%s\n' "${files[@]}" | { grep '\.cpp$' || true; } |
    xargs -r -P "$(nproc)" -I{} bash -c 'tidy "$1"' tidy {}
