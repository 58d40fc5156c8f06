# Shared by the other scripts: Debian packages and a virtual environment. It runs from the project's root.

QT_PACKAGES=(libegl1 libgl1 libglib2.0-0 libdbus-1-3 libfontconfig1 fonts-dejavu-core libpulse0 libxkbcommon-x11-0
    libxcb-cursor0 libxcb-icccm4 libxcb-image0 libxcb-keysyms1 libxcb-randr0 libxcb-render-util0 libxcb-shape0
    libxcb-xinerama0 libxcb-xkb1)
VENV=${VENV:-.venv}
PYTHON=${PYTHON:-python3}

# Asks for root only if a package is missing.
install_packages() {
    local as_root=()
    if ! command -v apt-get > /dev/null; then
        echo "There is no apt-get, so these are taken to be installed: $*" >&2
    elif ! apt-get install --simulate --no-upgrade --no-install-recommends "$@" 2> /dev/null |
        grep ' 0 newly installed' > /dev/null; then
        [ "$(id -u)" = 0 ] || as_root=(sudo)
        "${as_root[@]}" apt-get update -qq
        "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@"
    fi
}

# Makes the environment if need be, enters it, and gives its arguments to `pip install`.
install_python() {
    if ! "$PYTHON" -c 'import sys; sys.exit(sys.version_info < (3, 11))'; then
        echo "pdfmedia needs Python 3.11 or later. Name one in the variable PYTHON." >&2
        exit 1
    fi
    [ -x "$VENV/bin/pip" ] || "$PYTHON" -m venv "$VENV"
    . "$VENV/bin/activate"
    pip install --quiet --disable-pip-version-check "$@"
}
