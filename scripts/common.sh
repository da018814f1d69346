# shellcheck shell=bash
# Sourced by the other scripts: installing packages, and building.

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

# Debian's own Python, which sees the python3-* packages whatever else is on the PATH.
python=python3
if [ -x /usr/bin/python3 ]; then python=/usr/bin/python3; fi
export python PYTHONDONTWRITEBYTECODE=1

# install_packages JOB...: installs what packages.txt lists for those jobs, if it is missing.
install_packages() {
    local job package wanted=() missing=() sudo=()
    for job in "$@"; do
        for package in $(sed -n "s/^$job //p" scripts/packages.txt | xargs); do wanted+=("$package"); done
    done
    if ! command -v apt-get >/dev/null || ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian. Install your system's equivalents of: ${wanted[*]}" >&2
        return
    fi
    for package in "${wanted[@]}"; do
        if [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) != installed* ]]; then
            missing+=("$package")
        fi
    done
    if [ ${#missing[@]} -eq 0 ]; then return; fi
    echo "Installing ${missing[*]}" >&2
    if [ "$(id -u)" -ne 0 ]; then sudo=(sudo); fi
    "${sudo[@]}" apt-get update -qq
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# configure_in FOLDER [OPTION...]: configures a build folder, unless it has been.
configure_in() {
    local folder=$1 root=$PWD options=("${@:2}")
    if [ -n "${CI:-}" ]; then options+=(--enable-werror); fi
    if [ ! -x configure ]; then
        mkdir -p build-aux/m4
        autoreconf --install >/dev/null 2>build-aux/autoreconf.log || { cat build-aux/autoreconf.log >&2 && false; }
    fi
    if [ ! -f "$folder/Makefile" ]; then
        mkdir -p "$folder"
        (cd "$folder" && "$root/configure" --quiet "${options[@]}")
    fi
}

# make_in FOLDER [TARGET...]
make_in() {
    make --no-print-directory --silent V=1 LIBTOOLFLAGS=--silent -C "$1" -j "$(getconf _NPROCESSORS_ONLN)" "${@:2}"
}

# install_npm FOLDER: installs what its lock file lists, if that has changed.
install_npm() {
    if ! command -v npm >/dev/null; then install_packages node; fi
    if [ ! "$1/node_modules/.package-lock.json" -nt "$1/package-lock.json" ]; then
        (cd "$1" && npm ci --silent --no-audit --no-fund --ignore-scripts)
    fi
}
