# The Debian packages that each job needs. Sourced by setup.sh.

build_packages=(g++ cmake ninja-build libxxhash-dev)

# Only hfsgrep needs these.
hfsgrep_packages=(libre2-dev pkg-config)

test_packages=("${hfsgrep_packages[@]}" libboost-iostreams-dev graphviz doctest-dev git dpkg-dev
    file python3 acl less strace zsh fish groff-base zstd xz-utils lz4 bzip2
    logrotate ripgrep parallel apache2-bin rsyslog)

bench_packages=("${hfsgrep_packages[@]}" libboost-iostreams-dev libzstd-dev zlib1g-dev liblz4-dev
    liblzma-dev libhtscodecs-dev python3 pigz lz4 zstd zpaq time ripgrep ugrep
    libboost-program-options-dev)  # Release 1.0, which is a peer too, needs the last one.

fuzz_packages=(libboost-iostreams-dev clang libclang-rt-dev llvm doctest-dev python3)

ci_packages=(clang-format clang-tidy qemu-user g++-aarch64-linux-gnu python3-venv)

# These conflict with the default Boost, so CI unpacks them under build/.
other_boost=1.81
other_boost_packages=("libboost$other_boost-dev" "libboost-iostreams$other_boost.0")

# From PyPI, into a virtual environment under build/.
python_tools=(mypy==2.5.0 ruff==0.17.8 ziglang==0.17.1)
