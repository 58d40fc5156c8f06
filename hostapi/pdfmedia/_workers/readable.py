"""The files that a confined process may read, on Linux."""

import importlib.util
import os
import sys

from .grants import Grants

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
    *("~/.asoundrc", "~/.pulse-cookie", "$XDG_CONFIG_HOME/pulse", "~/.config/pulse", "$PULSE_COOKIE"),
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
    libraries = [each for name in _LIBRARY_VARIABLES for each in os.environ.get(name, "").split(":")]
    found = [*(os.path.expanduser(os.path.expandvars(each)) for each in named), *libraries, *grants.read]
    return [each for each in found if os.path.isabs(each)]


def code() -> list[str]:
    """Python, what is installed for it, and the packages that have been imported from elsewhere.

    The import path itself is not granted, since it often holds the working folder or the user's home.
    """
    importlib.util.find_spec("pdfmedia_no_such_module")  # The importer lists each folder now, while it may.
    roots = {os.path.join(prefix, sys.platlibdir) for prefix in (sys.base_prefix, sys.base_exec_prefix)}
    roots |= {each for each in sys.path if os.path.basename(each) in ("site-packages", "dist-packages")}
    inside = tuple(root + os.sep for root in roots)
    for module in list(sys.modules.values()):
        file, cached = (getattr(module, "__dict__", {}).get(name) for name in ("__file__", "__cached__"))
        if isinstance(file, str) and not file.startswith(inside):
            is_package = os.path.basename(file).startswith("__init__.")
            roots |= {os.path.dirname(file)} if is_package else {file, cached or file}
    for folder in set(sys.path) - roots:
        roots.update(_installed_in(folder))
    return sorted(roots)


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
