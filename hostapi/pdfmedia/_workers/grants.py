"""What a confined process may use, and the environment and sockets that follow from it."""

import os
import re
import sys
from dataclasses import dataclass
from typing import Literal

Isolation = Literal["prefer", "require", "none"]

_TO_LOAD_CODE = (
    "PATH|HOME|LC_CTYPE|LD_LIBRARY_PATH|DYLD_(FALLBACK_)?(LIBRARY|FRAMEWORK)_PATH|VLC_PLUGIN_PATH"
    "|PYTHON(HOME|USERBASE|NOUSERSITE|PYCACHEPREFIX|DONTWRITEBYTECODE|_VLC_LIB_PATH|_VLC_MODULE_PATH)"
    r"|SYSTEMROOT|SYSTEMDRIVE|WINDIR|PROGRAMFILES(\(X86\))?|USERPROFILE|HOMEDRIVE|(LOCAL)?APPDATA"
)
_FOR_SOUND = r"(PULSE|PIPEWIRE|ALSA|SPA)_\w+|XDG_(RUNTIME_DIR|CONFIG_HOME)"
_FOR_FONTS = r"FONTCONFIG_\w+|XDG_DATA_HOME"
_FOR_SCREEN = r"DISPLAY|XAUTHORITY|WAYLAND_DISPLAY|XDG_(RUNTIME_DIR|SESSION_TYPE)|(SDL|LIBGL|MESA|XCURSOR)_\w+"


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
        running = [path for path in _pulse_sockets() if os.path.exists(path)]
        kept.setdefault("PULSE_SERVER", f"unix:{(running or _pulse_sockets())[0]}")
    return kept | {"OPENBLAS_NUM_THREADS": "1", "MALLOC_ARENA_MAX": "4"}


def sound_sockets() -> list[str]:
    """Where PulseAudio and PipeWire listen."""
    folder = os.environ.get("PIPEWIRE_RUNTIME_DIR") or _runtime_folder()
    return [*_pulse_sockets(), os.path.join(folder, os.environ.get("PIPEWIRE_REMOTE") or "pipewire-0")]


def _pulse_sockets() -> list[str]:
    named = re.findall(r"(?:^|[\s}])(?:unix:)?(/\S+)", os.environ.get("PULSE_SERVER", ""))
    folder = os.environ.get("PULSE_RUNTIME_PATH") or f"{_runtime_folder()}/pulse"
    return [*named, f"{folder}/native", "/var/run/pulse/native"]


def _runtime_folder() -> str:
    return os.environ.get("XDG_RUNTIME_DIR") or "/run"
