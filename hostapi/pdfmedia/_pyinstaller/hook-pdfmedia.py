"""PyInstaller's hook for pdfmedia: the modules that are imported by name, and every installed plugin."""

import contextlib
from importlib.metadata import PackageNotFoundError, entry_points

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata, is_package

_ONLY_IF_IMPORTED = {"__main__", "_cli", "_pyinstaller", "_pytest_plugin", "_viewer", "gtk", "qt", "testing"}
"""These would bring a toolkit or a test runner with them."""
_ASKED_FOR_THEIR_VERSION = ("pypdfium2", "quickjs-ng", "simpleaudio", "simpleaudio-patched")

hiddenimports = collect_submodules("pdfmedia", lambda name: _ONLY_IF_IMPORTED.isdisjoint(name.split(".")[1:2]))
hiddenimports += ["_cffi_backend"]  # miniaudio's compiled part imports it.
datas = collect_data_files("pdfmedia")

for name in _ASKED_FOR_THEIR_VERSION:
    with contextlib.suppress(PackageNotFoundError):
        datas += copy_metadata(name)

for plugin in entry_points(group="pdfmedia"):
    hiddenimports += collect_submodules(plugin.module) if is_package(plugin.module) else [plugin.module]
    datas += collect_data_files(plugin.module) if is_package(plugin.module) else []
    datas += copy_metadata(plugin.dist.name) if plugin.dist else []
