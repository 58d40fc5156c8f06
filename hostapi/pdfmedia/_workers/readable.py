"""The files that a confined process may read, on Linux."""

import glob
import importlib.util
import os
import sys
from pathlib import Path

from .grants import Grants
from .launch import is_frozen
from .sound_servers import client_setting

_SYSTEM = (
    *(
        "/usr",
        "/lib",
        "/lib64",
        "/lib32",
        "/nix/store",
        "/gnu/store",
        "/app/lib",
        "/home/linuxbrew/.linuxbrew",
        "/etc/ld.so.cache",
    ),
    *("/etc/localtime", "/dev/urandom", "/proc/self", "/proc/cpuinfo", "/proc/meminfo"),
    *("/sys/devices/system/cpu", "/etc/fonts", "/var/cache/fontconfig"),
)
_LIBRARY_VARIABLES = ("LD_LIBRARY_PATH", "VLC_PLUGIN_PATH", "PYTHON_VLC_MODULE_PATH", "PYTHONPYCACHEPREFIX")
_SOUND = (
    *("/etc/pulse", "/etc/pipewire", "/etc/alsa", "/etc/asound.conf", "/proc/asound", "/etc/machine-id"),
    *(
        "~/.asoundrc",
        "~/.pulse",
        "~/.pulse-cookie",
        "$XDG_CONFIG_HOME/pulse",
        "~/.config/pulse",
        "$PULSE_COOKIE",
    ),
    *("~/.config/pipewire", "~/.config/alsa", "$ALSA_CONFIG_PATH", "$PULSE_CLIENTCONFIG"),
)
_FONTS = ("~/.fonts", "~/.local/share/fonts", "$XDG_DATA_HOME/fonts")
_SCREEN = (
    "$XAUTHORITY",
    "~/.Xauthority",
    "/etc/drirc",
    "/etc/glvnd",
    "/etc/vulkan",
    "/sys/dev",
    "/sys/devices",
)


def granted(grants: Grants) -> list[str]:
    """Some of them may not exist."""
    named = [*_SYSTEM, *_SOUND * grants.sound, *_FONTS * grants.fonts, *_SCREEN * grants.screen]
    named += [client_setting("cookie-file")] if grants.sound else []
    libraries = [each for name in _LIBRARY_VARIABLES for each in os.environ.get(name, "").split(":")]
    return [each for each in (*map(_expanded, named), *libraries, *grants.read) if os.path.isabs(each)]


def user_fonts() -> list[str]:
    """The user's own folders of fonts. Only on Linux does PDFium pass them over."""
    folders = dict.fromkeys(map(_expanded, _FONTS if sys.platform == "linux" else ()))
    return [each for each in folders if os.path.isabs(each) and os.path.isdir(each)]


def _expanded(path: str) -> str:
    return os.path.expanduser(os.path.expandvars(path))


def code() -> list[str]:
    """Python, what is installed for it, and the packages that have been imported from elsewhere.

    The import path itself is not granted, since it often holds the working folder or the user's home.
    """
    importlib.util.find_spec("pdfmedia_no_such_module")  # The importer lists each folder now, while it may.
    roots = {os.path.join(prefix, sys.platlibdir) for prefix in (sys.base_prefix, sys.base_exec_prefix)}
    roots |= {each for each in sys.path if os.path.basename(each) in ("site-packages", "dist-packages")}
    if is_frozen():  # Its modules lie in the executable, and its libraries in a folder of their own.
        roots |= {
            sys.executable,
            getattr(sys, "_MEIPASS", os.path.join(os.path.dirname(sys.executable), "lib")),
        }
    inside = tuple(root + os.sep for root in roots)
    for module in list(sys.modules.values()):
        file, cached = (getattr(module, "__dict__", {}).get(name) for name in ("__file__", "__cached__"))
        if isinstance(file, str) and not file.startswith(inside):
            is_package = os.path.basename(file).startswith("__init__.")
            roots |= {os.path.dirname(file)} if is_package else {file, cached or file}
    for folder in set(sys.path) - roots:
        roots.update(_installed_in(folder))
    return sorted(roots | _behind_links())


def _behind_links() -> set[str]:
    """Where code really lies that is installed as symbolic links, since Landlock checks a link's target."""
    found = {os.path.dirname(os.path.realpath(os.__file__))}
    for name, module in list(sys.modules.items()):
        file = getattr(module, "__dict__", {}).get("__file__")
        if "." not in name and isinstance(file, str) and os.path.basename(file) == "__init__.py":
            found.add(os.path.dirname(file))
            found.update(_folder_linked_to(file, levels=1))
    for folder in sys.path:
        for metadata in glob.iglob(os.path.join(glob.escape(folder), "*.dist-info", "METADATA")):
            if os.path.islink(metadata) or os.path.islink(os.path.dirname(metadata)):
                found.update(_folder_linked_to(metadata, levels=2) or _files_of(os.path.dirname(metadata)))
    return found


def _folder_linked_to(file: str, levels: int) -> list[str]:
    """The folder this many levels above the file's target, if the store keeps the file's name and folder's."""
    real, given = Path(os.path.realpath(file)), Path(file)
    return [str(real.parents[levels - 1])] if real.parts[-2:] == given.parts[-2:] else []


def _files_of(dist_info: str) -> list[str]:
    """Each file of a distribution, for a store that keeps files under names of its own."""
    from importlib.metadata import Distribution

    return [str(file.locate()) for file in Distribution.at(dist_info).files or ()]


def _installed_in(folder: str) -> list[str]:
    """The packages and modules of a folder that pip has installed into, or an archive of them."""
    try:
        names = os.listdir(folder)
    except OSError:
        return [folder] if os.path.isfile(folder) else []
    if not any(name.endswith(".dist-info") for name in names):
        return []
    return [
        path
        for path in (os.path.join(folder, name) for name in names)
        if path.endswith((".py", ".so", ".libs", ".dist-info")) or os.path.isfile(f"{path}/__init__.py")
    ]
