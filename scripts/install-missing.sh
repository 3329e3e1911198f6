#!/bin/sh
# Installs those of the named tools that this machine lacks: install-missing.sh cargo cc m4 clippy
set -eu

say() { echo "$*" >&2; }
fail() { say "error: $*"; exit 1; }
on_path() { command -v "$1" >/dev/null 2>&1; }

is_installed() {
    case $1 in
    # rustup puts stand-ins for these on the PATH even when they are not installed.
    cargo) cargo --version >/dev/null 2>&1 ;;
    rustfmt) cargo fmt --version >/dev/null 2>&1 ;;
    clippy) cargo clippy --version >/dev/null 2>&1 ;;
    venv) python3 -c 'import ensurepip' >/dev/null 2>&1 ;;
    *) on_path "$1" ;;
    esac
}

# A tool that is not listed comes in a package of its own name.
package_of() {
    case $manager:$1 in
    apt-get:cc) echo build-essential ;;
    apk:cc) echo build-base ;;
    *:cc) echo gcc ;;
    apt-get:venv) echo python3-venv ;;
    *:venv) echo python3 ;;
    *:cmp) echo diffutils ;;
    apt-get:clippy | apk:clippy) echo rust-clippy ;;
    pacman:rustfmt | pacman:clippy | brew:rustfmt | brew:clippy) echo rust ;;
    *) echo "$1" ;;
    esac
}

as_root() {
    if [ "$(id -u)" = 0 ]; then
        "$@"
    elif on_path sudo; then
        say "This needs root, so running: sudo $*"
        sudo "$@"
    else
        fail "this needs root, and there is no sudo. As root, run: $0$missing"
    fi
}

install_packages() {
    case $manager in
    apt-get)
        # One broken source fails the update, though the others may hold what is needed.
        as_root apt-get update || say "apt-get update failed; trying the lists that are there."
        as_root apt-get install -y --no-install-recommends "$@"
        ;;
    dnf | yum) as_root "$manager" install -y "$@" ;;
    zypper) as_root zypper --non-interactive install "$@" ;;
    pacman) as_root pacman -S --needed --noconfirm "$@" ;;
    apk) as_root apk add --no-cache "$@" ;;
    brew) brew install "$@" ;;
    esac
}

missing=
for tool in "$@"; do
    is_installed "$tool" && continue
    case $tool in
    cargo) fail "cargo is missing. Install Rust 1.88 or newer, for example with rustup: https://rustup.rs" ;;
    rustfmt | clippy)
        if on_path rustup; then
            say "Installing $tool with rustup."
            rustup component add "$tool"
            continue
        fi
        ;;
    esac
    missing="$missing $tool"
done
[ -n "$missing" ] || exit 0

for manager in apt-get dnf yum zypper pacman apk brew ''; do
    on_path "$manager" && break
done
[ -n "$manager" ] || fail "found no package manager that this script knows. Please install:$missing"

packages=
for tool in $missing; do
    packages="$packages $(package_of "$tool")"
done
say "Installing$packages with $manager."
# shellcheck disable=SC2086 # One word for each package.
install_packages $packages

for tool in $missing; do
    is_installed "$tool" || fail "$tool is still missing after installing$packages"
done
