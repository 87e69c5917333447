# The Debian packages that each job needs. Sourced by setup.sh.

build_packages=(g++ cmake ninja-build libxxhash-dev)

# Only hfsgrep needs these.
hfsgrep_packages=(libre2-dev pkg-config)

python_packages=(python3-dev python3-venv)

test_packages=("${hfsgrep_packages[@]}" libboost-iostreams-dev graphviz doctest-dev git dpkg-dev
    file python3 acl less strace zsh fish groff-base zstd xz-utils lz4 bzip2
    logrotate ripgrep parallel apache2-bin rsyslog "${python_packages[@]}")

bench_packages=("${hfsgrep_packages[@]}" libboost-iostreams-dev libzstd-dev zlib1g-dev liblz4-dev
    liblzma-dev libhtscodecs-dev python3 git pigz lz4 zstd zpaq time ripgrep ugrep
    "${python_packages[@]}"
    libboost-program-options-dev)  # Release 1.0, which is a peer too, needs the last one.

fuzz_packages=(libboost-iostreams-dev clang libclang-rt-dev llvm doctest-dev python3)

ci_packages=(clang-format clang-tidy qemu-user g++-aarch64-linux-gnu shared-mime-info)

# These conflict with the default Boost, so CI unpacks them under build/.
other_boost=1.81
other_boost_packages=("libboost$other_boost-dev" "libboost-iostreams$other_boost.0")

# From PyPI, into virtual environments under build/: for CI, to build the Python package, and to test
# and type-check it.
python_tools=(mypy==2.5.0 ruff==0.17.8 ziglang==0.17.1)
python_build_needs=(nanobind==3.1.0)
python_test_needs=(aiohttp==3.14.5 'dask[dataframe,distributed]==2026.11.0' fsspec==2026.9.0
    pandas==3.1.2 pandas-stubs==3.1.2.261202 pytest==9.2.0 requests==2.34.2 smart_open==10.0.5)
