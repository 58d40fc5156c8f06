"""Users can import every type that a public signature names."""

import ast
import contextlib
import dataclasses
import importlib
import inspect
import pkgutil
import re

import pytest

import pdfmedia
from kit import ROOT

PUBLIC = [
    "pdfmedia",
    *(f"pdfmedia.{name}" for name in ("errors", "events", "files", "plugin", "qt", "scene", "testing")),
]
HANDED_OUT = {"Document", "Layers", "Session"}
"""Users never make these, so their constructors are not public."""


def exported():
    for module in map(importlib.import_module, PUBLIC):
        yield from ((name, getattr(module, name)) for name in module.__all__)


def our_classes():
    names = set()
    for package in ("pdfmedia", "pdfmedia_core"):
        for info in pkgutil.walk_packages(
            importlib.import_module(package).__path__, f"{package}.", lambda _: None
        ):
            with (
                contextlib.suppress(OSError),
                open(info.module_finder.find_spec(info.name).origin, encoding="utf-8") as file,
            ):
                names |= {node.name for node in ast.parse(file.read()).body if isinstance(node, ast.ClassDef)}
    return names


def hints(thing):
    if inspect.isfunction(thing):
        yield from (hint for name, hint in thing.__annotations__.items() if not name.startswith("_"))
    elif isinstance(thing, property):
        yield from hints(thing.fget)
    elif inspect.isclass(thing):
        yield from (hint for name, hint in inspect.get_annotations(thing).items() if not name.startswith("_"))
        made_by_users = thing.__name__ not in HANDED_OUT and not dataclasses.is_dataclass(thing)
        for name, member in vars(thing).items():
            if not inspect.isclass(member) and (
                not name.startswith("_") or (name == "__init__" and made_by_users)
            ):
                yield from hints(member)


def test_every_class_that_a_public_signature_names_is_exported():
    pytest.importorskip("PySide6")
    public = dict(exported())
    named = {
        (word, name)
        for name, thing in public.items()
        for hint in hints(thing)
        for word in re.findall(r"\w+", repr(hint))
    }
    private = our_classes() - public.keys()
    assert [f"{owner} names {word}" for word, owner in sorted(named) if word in private] == []


def test_every_name_loads():
    assert [name for name in pdfmedia.__all__ if getattr(pdfmedia, name) is None] == []


def test_the_architecture_page_names_files_that_exist():
    folders = [ROOT / name for name in ("hostapi/pdfmedia", "core", "plugins", ".")]
    names = re.findall(r"`([a-z_/]+\.py)`", (ROOT / "docs" / "architecture.md").read_text("utf-8"))
    assert len(names) > 20
    assert [name for name in names if not any((folder / name).exists() for folder in folders)] == []
