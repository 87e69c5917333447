# The Debian packages that each job needs. Sourced by setup.sh.

build_packages=(g++ cmake ninja-build libxxhash-dev libboost-program-options-dev
    libboost-iostreams-dev)

test_packages=(graphviz doctest-dev git pkg-config dpkg-dev file python3
    less strace zsh fish groff-base zstd xz-utils lz4 bzip2
    logrotate ripgrep parallel)

bench_packages=(libzstd-dev zlib1g-dev liblz4-dev liblzma-dev libhtscodecs-dev python3
    pigz lz4 zstd time)

fuzz_packages=(clang libclang-rt-dev llvm doctest-dev python3)

ci_packages=(clang-format clang-tidy qemu-user g++-aarch64-linux-gnu)
