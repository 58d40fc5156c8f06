"""Advice on installing what is missing, in words and commands that fit this system."""

import platform
import shutil
import sys


def extra_cure(extra: str) -> str:
    """How to get one of pdfmedia's extras, as the `cure` of an UnavailableError."""
    if getattr(sys, "frozen", False) or hasattr(sys.modules.get("__main__"), "__compiled__"):
        return f"This application was built without pdfmedia's `{extra}` extra. Ask its maker to include it."
    # Double quotes are the only kind that sh, zsh, cmd.exe and PowerShell all take.
    command = f'pip install "pdfmedia[{extra}]"'
    if extra == "scripts" and _lacks_scripts_wheel():
        return (
            "quickjs-ng has no wheel for this system, so the default install leaves it out. "
            f"Install a C compiler, and run: {command}"
        )
    return f"Run: {command}"


def system_cure(name: str, *, apt: str = "", brew: str = "", winget: str = "") -> str:
    """How to get a program or library, as the `cure` of an UnavailableError.

    Each keyword gives the packages for one package manager, which is named only where it is in use.
    """
    command, packages = {
        "linux": ("sudo apt", apt),
        "darwin": ("brew", brew),
        "win32": ("winget", winget),
    }.get(sys.platform, ("", ""))
    # An application that the Finder starts does not have Homebrew's folder on its PATH.
    if packages and (command == "brew" or shutil.which(command.split()[-1])):
        return f"Run: {command} install {packages}"
    if sys.platform in ("darwin", "win32"):
        return f"Install {name}."
    return f"Install {name} with your system's package manager."


def _lacks_scripts_wheel() -> bool:
    """Whether this is an Intel Mac or Windows on ARM. On Windows, `platform.machine` would start a process."""
    if sys.platform == "win32":
        return "(ARM64)" in sys.version
    return sys.platform == "darwin" and platform.machine() == "x86_64"
