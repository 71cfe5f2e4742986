# shellcheck shell=bash
# What the scripts share: finding what is missing, and building. Source it.

unset CDPATH # with which cd prints, and may go elsewhere
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
readonly root

say() {
    printf '\n== %s\n' "$*" >&2
}

die() {
    printf '%s: %s\n' "${0##*/}" "$*" >&2
    exit 1
}

# Only scripts/demo and scripts/test set this by themselves.
may_install() {
    [[ ${BASIN_INSTALL:-} == 1 ]]
}

# need_packages NAME...: installs those of Debian's packages that are missing, or else names them.
need_packages() {
    if ! command -v apt-get >/dev/null; then
        say "This is not Debian. Assuming that you have the equivalents of: $*"
        return
    fi
    local package missing=() as_root=()
    for package in "$@"; do
        # A package that another one provides, such as a JACK library, counts as installed.
        grep -qE "^ii .* ${package//+/\\+}(,| |\$)" <<<"${installed:=$(
            dpkg-query -W -f '${db:Status-Abbrev} ${Package} ${Provides}\n'
        )}" || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    may_install || die "this needs more packages: sudo apt-get install ${missing[*]}"
    say "Installing ${missing[*]}"
    if ((EUID != 0)); then
        command -v sudo >/dev/null || die "as root, please run: apt-get install ${missing[*]}"
        as_root=(sudo)
    fi
    "${as_root[@]}" apt-get update -qq >&2
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
    installed=
}

# What basin needs to be built, to draw and to play.
need_dependencies() {
    # Any JACK will do, and installing one would remove another.
    local jack=()
    pkg-config --exists jack 2>/dev/null || jack+=(libjack-jackd2-dev)
    command -v jackd >/dev/null || jack+=(jackd2)
    need_packages gcc libc6-dev meson ninja-build pkg-config "${jack[@]}" libsndfile1-dev \
        libsoxr-dev libfftw3-dev liblapacke-dev libopenblas-serial-dev libyaml-dev libjansson-dev \
        liblo-dev libncurses-dev libvorbis-dev libflac-dev lv2-dev liblilv-dev libsmf-dev \
        libwebsockets-dev libjs-codemirror gnuplot-nox fonts-dejavu-core
}

# quietly COMMAND...: shows what it printed only if it fails.
quietly() {
    local log
    log=$("$@" 2>&1) || {
        printf '%s\n' "$log" >&2
        return 1
    }
}

# configure FOLDER [MESON OPTION]...
configure() {
    local folder=$root/$1 again=()
    say "Building in $1/"
    [[ -f $folder/build.ninja ]] && again=(--reconfigure)
    quietly meson setup "${again[@]}" "${@:2}" "$folder" "$root"
}

# build FOLDER [MESON OPTION]...
build() {
    configure "$@" && quietly meson compile -C "$root/$1"
}

# python_tools NAME PACKAGE...: an environment of its own under build-tools/, with these from PyPI.
python_tools() {
    local folder=$root/build-tools/$1
    shift
    [[ $(cat "$folder/packages" 2>/dev/null) == "$*" ]] && return
    may_install || die "this needs $* from PyPI. To have them put into" \
        "${folder#"$root"/}/, run it again with BASIN_INSTALL=1"
    need_packages python3-venv
    say "Installing $* from PyPI into ${folder#"$root"/}/"
    python3 -m venv --clear "$folder" && "$folder/bin/pip" install --quiet "$@" >&2 &&
        echo "$*" >"$folder/packages"
}
