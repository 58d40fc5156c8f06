"""Naming the class that a worker runs, and finding it again there."""

import importlib
import importlib.util
import os
import sys
from typing import Any


def locate(kind: type | str) -> tuple[str, str | None]:
    """Its name as `module:Class`, and the module's file if that is known."""
    name = kind if isinstance(kind, str) else f"{kind.__module__}:{kind.__qualname__}"
    file = getattr(sys.modules.get(name.partition(":")[0]), "__file__", None)
    return name, file and os.path.abspath(file)


def why_not_importable(name: str) -> str:
    if name.startswith("__main__:") or "<locals>" in name:
        return "Another process cannot import a class that is defined in a function or in the main script."
    return ""


def find(name: str, file: str | None = None) -> Any:
    """With `file`, the module need not be on the import path."""
    module_name, _, attributes = name.partition(":")
    try:
        found = importlib.import_module(module_name)
    except ModuleNotFoundError as error:
        if not (file and f"{module_name}.".startswith(f"{error.name}.")):
            raise
        found = _load(module_name, file)
    for attribute in attributes.split("."):
        found = getattr(found, attribute)
    return found


def _load(module_name: str, file: str) -> Any:
    root = os.path.dirname(file) if os.path.basename(file) == "__init__.py" else file
    for _ in module_name.split("."):
        root = os.path.dirname(root)
    sys.path.append(root)
    spec = importlib.util.spec_from_file_location(module_name, file)
    assert spec and spec.loader
    module = sys.modules[module_name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
