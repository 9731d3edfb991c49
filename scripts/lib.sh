# shellcheck shell=bash
# Shared by the scripts: it moves to the top of the repository, and installs what is missing.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit 2

# rustup's own set-up reaches only login shells.
if ! command -v cargo >/dev/null; then
    PATH="${CARGO_HOME:-$HOME/.cargo}/bin:$PATH"
fi

say() {
    printf '%s\n' "$*" >&2
}

die() {
    say "error: $*"
    exit 2
}

# apt_install PACKAGE...: installs Debian packages, and says so.
apt_install() {
    command -v apt-get >/dev/null || die "install these with your package manager first: $*"
    local root=()
    if [ "$(id -u)" -ne 0 ]; then
        command -v sudo >/dev/null || die "as root, run: apt-get install $*"
        root=(sudo)
    fi
    say "Installing with apt-get: $*"
    local apt=("${root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600)
    "${apt[@]}" update >&2 || say "apt-get update failed; trying the package lists at hand."
    "${apt[@]}" install -y --no-install-recommends "$@" >/dev/null || die "cannot install $*"
}

# need COMMAND[:PACKAGE]...: installs the Debian package of each command that is missing. The
# package has the name of the command unless one is given, as in `need swipl:swi-prolog-core`.
need() {
    local wanted missing=()
    for wanted in "$@"; do
        PATH="$PATH:/usr/sbin" command -v "${wanted%%:*}" >/dev/null || missing+=("${wanted#*:}")
    done
    [ ${#missing[@]} -eq 0 ] || apt_install "${missing[@]}"
}

# need_python PACKAGE...: installs packages from PyPI in an environment under target/, and puts it
# first on the PATH. A package may name its version, as in `need_python ruff==0.14.0`.
need_python() {
    local environment="$PWD/target/python" package
    need python3
    if [ ! -x "$environment/bin/pip" ]; then
        python3 -c 'import ensurepip' 2>/dev/null || apt_install python3-venv
        python3 -m venv "$environment" || die "cannot create $environment"
    fi
    for package in "$@"; do
        if ! "$environment/bin/pip" install --quiet --no-index "$package" >/dev/null 2>&1; then
            say "Installing with pip, in target/python: $package"
            "$environment/bin/pip" install --quiet "$package" >&2 || die "cannot install $package"
        fi
    done
    PATH="$environment/bin:$PATH"
}

# need_build_tools: what HiGHS needs to compile, and bindgen to read its header.
need_build_tools() {
    command -v cargo >/dev/null || die "Rust is missing; install it with rustup"
    need cmake make c++:g++
    if [ "$(uname)" = Linux ] && [ -z "${LIBCLANG_PATH:-}" ] &&
        ! compgen -G '/usr/lib/llvm-*/lib/libclang.so*' >/dev/null &&
        ! compgen -G '/usr/lib*/libclang.so*' >/dev/null; then
        apt_install libclang-dev
    fi
}

# build_tsinv: builds the binary, and sets TSINV to its path.
build_tsinv() {
    need_build_tools
    local target="${CARGO_TARGET_DIR:-$PWD/target}"
    [ -x "$target/release/tsinv" ] || say "The first build compiles HiGHS, which takes some minutes."
    cargo build --release --locked || exit 2
    export TSINV="$target/release/tsinv"
}
