"""What a confined process may use, and the environment and ports that follow from it."""

import os
import re
import sys
from dataclasses import dataclass, replace
from typing import Literal

from .sound_servers import pulse_servers, socket_name

Isolation = Literal["prefer", "require", "none"]

_TO_LOAD_CODE = (
    "PATH|HOME|LC_CTYPE|LD_LIBRARY_PATH|DYLD_(FALLBACK_)?(LIBRARY|FRAMEWORK)_PATH|VLC_PLUGIN_PATH"
    "|PYTHON(HOME|USERBASE|NOUSERSITE|PYCACHEPREFIX|DONTWRITEBYTECODE|_VLC_LIB_PATH|_VLC_MODULE_PATH)"
    r"|_PYI_\w+|_MEIPASS2"
    r"|SYSTEMROOT|SYSTEMDRIVE|WINDIR|PROGRAMFILES(\(X86\))?|USERPROFILE|HOMEDRIVE|(LOCAL)?APPDATA"
)
_FOR_SOUND = r"(PULSE|PIPEWIRE|ALSA|SPA)_\w+|XDG_(RUNTIME_DIR|CONFIG_HOME)"
_FOR_FONTS = r"FONTCONFIG_\w+|XDG_DATA_HOME"
_FOR_SCREEN = r"DISPLAY|XAUTHORITY|WAYLAND_DISPLAY|XDG_(RUNTIME_DIR|SESSION_TYPE)|(SDL|LIBGL|MESA|XCURSOR)_\w+"
_TCP_DISPLAY = re.compile(r"(?:(?:tcp|inet6?)/)?(?P<host>(?!unix:)[^/]+):(?P<number>\d{1,4})(?P<screen>\.\d+)?")
_X11_PORT = 6000


@dataclass(frozen=True, kw_only=True)
class Grants:
    """What a confined process may use, beside its own code and the system's libraries."""

    sound: bool = False
    """The sound server and the sound devices."""
    fonts: bool = False
    """Reading the user's own fonts. The system's can always be read."""
    screen: bool = False
    """The display server and the graphics devices. Only for a `ChildProcess`."""
    read: tuple[str, ...] = ()
    """Files and folders that it may read."""
    ports: tuple[int, ...] = ()
    """TCP ports to which it may connect. Only for a `ChildProcess`."""
    memory: int = 2 << 30
    """The most bytes that it may allocate."""


class Unconfined(Grants):
    """No confinement, and the user's whole environment. It is for our own code, which reads no document."""


def environment(grants: Grants) -> dict[str, str]:
    """The few of our variables that the process needs."""
    if isinstance(grants, Unconfined):
        return {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    optional = (_FOR_SOUND, grants.sound), (_FOR_FONTS, grants.fonts), (_FOR_SCREEN, grants.screen)
    wanted = re.compile("|".join([_TO_LOAD_CODE, *(names for names, granted in optional if granted)]))
    kept = {name: value for name, value in os.environ.items() if wanted.fullmatch(name)}
    if grants.sound and sys.platform == "linux":
        # Left to search for its server, libpulse first wants to own and change the server's folder.
        kept["PULSE_SERVER"] = " ".join(f"unix:{socket_name(each)}" for each in pulse_servers())
    return kept | {"OPENBLAS_NUM_THREADS": "1", "MALLOC_ARENA_MAX": "4"}


def for_program(grants: Grants) -> tuple[Grants, dict[str, str]]:
    """The grants and the environment of a program, which connects to its sound and display servers itself.

    It gets the port of each that is on TCP, as the display is under `ssh -X`, and the address in numbers.
    """
    variables, ports = environment(grants), list(grants.ports)
    if grants.sound:
        entries = []
        for server in pulse_servers():
            if isinstance(server, str):
                entries.append(f"unix:{server}")
            else:
                entries += [
                    f"tcp{6 if ':' in each else 4}:[{each}]:{server[1]}" for each in _resolved(server[0])
                ]
                ports.append(server[1])
        variables["PULSE_SERVER"] = " ".join(entries)
    display = _TCP_DISPLAY.fullmatch(variables.get("DISPLAY", ""))
    if display and (addresses := _resolved(display["host"].strip("[]"))):
        variables["DISPLAY"] = f"{addresses[0]}:{display['number']}{display['screen'] or ''}"
        ports.append(_X11_PORT + int(display["number"]))
    return replace(grants, ports=tuple(ports)), variables


def _resolved(host: str) -> list[str]:
    """Its addresses, with those of IPv4 first."""
    import socket

    try:
        found = socket.getaddrinfo(host, None, type=socket.SOCK_STREAM)
    except (OSError, UnicodeError):
        return []
    return sorted({str(each[4][0]) for each in found}, key=lambda address: ":" in address)
