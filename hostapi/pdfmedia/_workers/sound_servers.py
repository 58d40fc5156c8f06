"""Where the user's sound server listens, found as libpulse finds it. A confined process cannot search."""

import contextlib
import glob
import os
import re
from pathlib import Path

Address = str | tuple[str, int]
"""A named socket, or a host and a TCP port."""

_USUAL_PORT = 4713
_ENTRY = re.compile(r"(?:\{.*\})?(?:(?:unix:)?(/.+)|(?:tcp[46]?:)?(?:\[(.+)\]|([^:]+))(?::(\d{1,5}))?)")


def pulse_servers() -> list[Address]:
    """PulseAudio's addresses, in the order in which to try them."""
    if named := os.environ.get("PULSE_SERVER") or client_setting("default-server"):
        entries = filter(None, map(_ENTRY.fullmatch, named.split()))
        return [each[1] or (each[2] or each[3], int(each[4] or _USUAL_PORT) & 0xFFFF) for each in entries]
    runtime = os.environ.get("XDG_RUNTIME_DIR")
    if folder := os.environ.get("PULSE_RUNTIME_PATH") or (runtime and f"{runtime}/pulse"):
        own = [f"{folder}/native"]
    else:  # The server then links to its folder from among the user's settings.
        own = [each for home in _homes() for each in glob.glob(f"{glob.escape(home)}/*-runtime/native")]
    return [*own, "/var/run/pulse/native"]


def pipewire_socket() -> str:
    folder = os.environ.get("PIPEWIRE_RUNTIME_DIR") or os.environ.get("XDG_RUNTIME_DIR") or "/run"
    return os.path.join(folder, os.environ.get("PIPEWIRE_REMOTE") or "pipewire-0")


def socket_name(address: Address) -> str:
    """The named socket by which a worker asks for it. A TCP server gets one that only the broker knows."""
    return address if isinstance(address, str) else f"/pdfmedia-tcp/{address[0][:80]}/{address[1]}"


def client_setting(name: str) -> str:
    """A value from the first `client.conf` that exists, or from the files that are added to it."""
    own = [os.environ.get("PULSE_CLIENTCONFIG", ""), *(f"{home}/client.conf" for home in _homes())]
    first, value = next(filter(os.path.exists, own), "/etc/pulse/client.conf"), ""
    for file in (first, *sorted(glob.glob(f"{glob.escape(first)}.d/*.conf"))):
        with contextlib.suppress(OSError):
            found = re.findall(rf"(?m)^[ \t]*{name}[ \t]*=([^#;\n]*)", os.fsdecode(Path(file).read_bytes()))
            value = found[-1].strip() if found else value
    return value


def _homes() -> list[str]:
    settings = os.environ.get("XDG_CONFIG_HOME") or os.path.expanduser("~/.config")
    return list(dict.fromkeys([*map(os.path.expanduser, ("~/.pulse", "~/.config/pulse")), f"{settings}/pulse"]))
