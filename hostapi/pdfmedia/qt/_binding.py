"""PySide6 or PyQt6. They cannot share a process, so the one that the host has loaded comes first."""

import importlib
import importlib.util
import sys
from typing import TYPE_CHECKING

from ..plugin import extra_cure

__all__ = ["QtCore", "QtGui", "QtWidgets", "Signal", "is_alive", "is_connected"]


def _choose() -> str:
    names = ("PySide6", "PyQt6")
    loaded = [name for name in names if sys.modules.get(f"{name}.QtCore")]
    loaded += [name for name in names if sys.modules.get(name)]
    if found := next(iter(loaded), None) or next(filter(importlib.util.find_spec, names), None):
        return found
    raise ModuleNotFoundError(f"pdfmedia.qt needs PySide6 or PyQt6. {extra_cure('qt')}", name="PySide6")


if TYPE_CHECKING or _choose() == "PySide6":
    from PySide6 import QtCore, QtGui, QtWidgets
    from PySide6.QtCore import Signal
    from shiboken6 import isValid as is_alive
else:
    from PyQt6 import QtCore, QtGui, QtWidgets, sip
    from PyQt6.QtCore import pyqtSignal as Signal

    def is_alive(thing):
        return not sip.isdeleted(thing)


def is_connected(sender: QtCore.QObject, signal: str) -> bool:
    """Whether a signal has a receiver. The two bindings spell its signature differently."""
    kind = sender.metaObject()
    methods = map(kind.method, range(kind.methodCount()))
    return any(each.name() == signal.encode() and sender.isSignalConnected(each) for each in methods)
