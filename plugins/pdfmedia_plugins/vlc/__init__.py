"""A player on libVLC 3, fed through media callbacks."""

import ctypes
import ctypes.util
import glob
import importlib.util
import os
import struct
import sys

from pdfmedia.plugin import (
    AUDIO_TYPES,
    BASIC_ABILITIES,
    VIDEO_TYPES,
    Ability,
    Playback,
    Player,
    Request,
    UnavailableError,
    extra_cure,
    hookimpl,
    system_cure,
)

_GET_VLC = system_cure(
    f"the {8 * struct.calcsize('P')}-bit VLC 3", apt="libvlc5 vlc-plugin-base vlc-plugin-video-output"
)
_WRONG_ARCHITECTURE = ("wrong ELF class", "WinError 193", "incompatible architecture", "wrong architecture")


class VlcPlayer(Player):
    id = "vlc"
    name = "PDFM_VLC"
    isolated = gives_samples = True
    content_types = VIDEO_TYPES | AUDIO_TYPES
    abilities = BASIC_ABILITIES | {Ability.VOLUME, Ability.FRAME_OFFSETS, Ability.MARKER_OFFSETS, Ability.RATE}

    def probe(self) -> str:
        if not importlib.util.find_spec("av"):
            raise UnavailableError("PyAV is not installed.", extra_cure("vlc"))
        _find_modules_when_frozen()
        try:
            import vlc

            version: str = vlc.libvlc_get_version().decode().split()[0]
        except ImportError:
            raise UnavailableError("python-vlc is not installed.", extra_cure("vlc")) from None
        except (AttributeError, NameError, NotImplementedError, OSError, SystemExit) as error:
            raise _unloadable(error) from None
        if not version.startswith("3."):
            raise UnavailableError(f"libVLC is version {version}, and this player needs version 3.", _GET_VLC)
        importlib.import_module(
            ".repeat", __name__
        )  # A worker has time for it now, and none when a clip is due.
        return version

    def open(self, request: Request) -> Playback:
        from .repeat import RepeatingPlayback

        return RepeatingPlayback(request)


def _find_modules_when_frozen() -> None:
    """PyInstaller bundles libVLC but not its modules, which it then looks for beside itself in vain."""
    if getattr(sys, "frozen", False):
        for folder in (*glob.glob("/usr/lib/*/vlc/plugins"), *glob.glob("/usr/lib*/vlc/plugins")):
            os.environ.setdefault("VLC_PLUGIN_PATH", folder)


def _unloadable(error: BaseException) -> UnavailableError:
    """python-vlc hides why libVLC did not load, so load it again to hear the system's own words."""
    words = f"{error} {error.__context__}"
    try:
        ctypes.CDLL(os.environ.get("PYTHON_VLC_LIB_PATH") or ctypes.util.find_library("vlc") or "libvlc.so.5")
    except OSError as cause:
        words += str(cause)
    if any(sign in words for sign in _WRONG_ARCHITECTURE):
        bits = 8 * struct.calcsize("P")
        return UnavailableError(
            f"libVLC is built for another architecture than this {bits}-bit Python.", _GET_VLC
        )
    return UnavailableError("libVLC is not installed, or cannot be loaded.", _GET_VLC)


@hookimpl
def pdfmedia_players() -> list[Player]:
    return [VlcPlayer()]
