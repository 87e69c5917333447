# Shared by the project's scripts: installs packages and builds. Source it.
# Standard input and output are left alone, and success is silent.

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)
source "$root/scripts/packages.sh"

# Runs a command, and shows its output only if it fails.
silently() {
    local output
    output=$("$@" </dev/null 2>&1) || {
        printf '%s\nhuffstream: set-up failed at: %s\n' "$output" "$*" >&2
        return 1
    }
}

# Says what is taking time, but only to a person.
announce() {
    if [[ -t 2 ]]; then echo "huffstream: $*" >&2; fi
}

# Prints those of the named packages that are not installed.
missing_packages() {
    local installed package
    installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' "$@" 2>/dev/null || true)
    for package in "$@"; do
        [[ $'\n'$installed$'\n' == *$'\n'"installed $package"$'\n'* ]] || echo "$package"
    done
}

apt_as_root() {
    local as_root=()
    ((EUID == 0)) || as_root=(sudo)
    silently "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=600 "$@"
}

install_packages() {
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        needed_elsewhere+=("$@")
        return
    fi
    local missing
    mapfile -t missing < <(missing_packages "$@")
    ((${#missing[@]} > 0)) || return 0
    if ((EUID != 0)) && ! command -v sudo >/dev/null; then
        echo "huffstream: as root, run: apt-get install ${missing[*]}" >&2
        return 1
    fi
    announce "installing ${missing[*]}"
    # One stale source fails the update, though the packages may come from another.
    apt_as_root update || true
    apt_as_root install -y --no-install-recommends "${missing[@]}"
}

# unpack_packages FOLDER PACKAGE...: puts their files there, and installs nothing.
unpack_packages() (
    mkdir -p "$1"
    cd "$1"
    shift
    [[ $(cat unpacked 2>/dev/null) != "$*" ]] || return 0
    if ! apt-get download "$@" &>/dev/null; then
        apt_as_root update || true
        silently apt-get download "$@"
    fi
    for package in *.deb; do dpkg-deb --extract "$package" .; done
    rm -- *.deb
    echo "$*" >unpacked
)

# install_with_pip ENVIRONMENT LIST_NAME REQUIREMENT...: makes the environment too, if it is missing.
install_with_pip() {
    local folder=$1 record=$1/installed-$2
    shift 2
    [[ $(cat "$record" 2>/dev/null) != "$*" ]] || return 0
    announce "installing $*"
    [[ -x $folder/bin/pip ]] || silently python3 -m venv "$folder"
    silently "$folder/bin/pip" install --no-compile "$@"
    echo "$*" >"$record"
}

tools=$root/build/tools
python_env=$root/build/python-env
python_options=(-DHUFFSTREAM_BUILD_PYTHON=ON -DPython_EXECUTABLE="$python_env/bin/python")

install_tools() {
    install_with_pip "$tools" tools "${python_tools[@]}"
}

install_python_build_needs() {
    install_with_pip "$python_env" build "${python_build_needs[@]}"
}

install_python_test_needs() {
    install_python_build_needs
    install_with_pip "$python_env" tests "${python_test_needs[@]}"
}

# configure FOLDER [CMAKE_OPTION]...
configure() {
    local folder=$1 generator=()
    shift
    if [[ ! -e $folder/CMakeCache.txt ]] && command -v ninja >/dev/null; then
        generator=(-G Ninja)
    fi
    silently cmake -S "$root" -B "$folder" "${generator[@]}" "$@" || {
        if [[ -n ${needed_elsewhere[*]:-} ]]; then
            echo "huffstream: install this system's versions of: ${needed_elsewhere[*]}" >&2
        fi
        return 1
    }
}

# build FOLDER [TARGET]...
build() {
    local folder=$1
    shift
    silently cmake --build "$folder" --parallel "$(getconf _NPROCESSORS_ONLN)" ${1:+--target "$@"}
}

# Runs a command while no other set-up does: `./run | ./run -d` starts two at once.
exclusively() {
    (
        if command -v flock >/dev/null; then flock 9; fi
        "$@"
    ) 9<"$root/CMakeLists.txt"
}
