"""A window that shows nothing. Arguments: pyside6|pyqt6|gtk3|gtk4 FILE."""

import importlib
import sys

import remote

import pdfmedia

if (toolkit := sys.argv[1]).startswith("gtk"):
    importlib.import_module("gi").require_version("Gtk", toolkit[-1] + ".0")
    window = importlib.import_module("gi.repository.Gtk").Window(title="Test host")
    host = importlib.import_module("pdfmedia.gtk").GtkHost(window)
    window.present()
else:
    widgets = importlib.import_module("PySide6.QtWidgets" if toolkit == "pyside6" else "PyQt6.QtWidgets")
    application = widgets.QApplication(["test"])
    window = widgets.QWidget(windowTitle="Test host")
    host = importlib.import_module("pdfmedia.qt").QtHost(window)
    window.show()

document = pdfmedia.open(sys.argv[2], host=host, policy=pdfmedia.Policy(floating="allow", fullscreen="allow"))
remote.serve(host, globals())
