"""Prints what assistive technology sees, and presses the buttons that the arguments name."""

import contextlib
import importlib
import sys

import gi
from gi.repository import GLib

gi.require_version("Atspi", "2.0")
Atspi = importlib.import_module("gi.repository.Atspi")


def walk(node):
    with contextlib.suppress(GLib.Error):  # It has gone meanwhile.
        role, name = Atspi.role_get_name(node.get_role()), node.get_name()
        yield role, name, node.get_description()
        if role == "push button" and name in sys.argv[1:]:
            node.do_action(0)
        for child in filter(None, map(node.get_child_at_index, range(node.get_child_count()))):
            yield from walk(child)


Atspi.set_timeout(30_000, 30_000)
print(list(walk(Atspi.get_desktop(0))))
