"""The six hooks. An implementation may leave out arguments that it does not need."""

from collections.abc import Iterable
from contextlib import AbstractContextManager
from typing import Any

import pluggy

from pdfmedia_core.model.files import FileSpec
from pdfmedia_core.model.system import Monitor
from pdfmedia_core.sources.base import Source

from .protocol import Player

hookspec = pluggy.HookspecMarker("pdfmedia")
hookimpl = pluggy.HookimplMarker("pdfmedia")
"""Decorates a plugin's implementation of a hook."""


@hookspec
def pdfmedia_players() -> Iterable[Player] | None:
    """The players that this plugin offers."""


@hookspec(firstresult=True)
def pdfmedia_monitors() -> Iterable[Monitor] | None:
    """The monitors as they are now. None leaves the question to the next plugin."""


@hookspec(firstresult=True)
def pdfmedia_keep_awake() -> AbstractContextManager[object] | None:
    """A context manager inside which the screen stays awake. It is entered and left on a thread of its own."""


@hookspec(firstresult=True)
def pdfmedia_open_file(spec: FileSpec, url: str | None) -> Source | None:
    """Open a URL, for which there is consent, or with no URL a file under `spec.file_system`. None declines."""


@hookspec(firstresult=True)
def pdfmedia_run_script(script: str, document: Any) -> bool | None:
    """Run a document's JavaScript while the host's thread waits. True says that it ran, so no fallback does.

    `document` is the `pdfmedia.Document`.
    """


@hookspec(firstresult=True)
def pdfmedia_script_engine() -> type | None:
    """The class that runs a document's scripts in a confined worker, as docs/scripts.md describes.

    It is asked only if the policy allows scripts, and gets those that `pdfmedia_run_script` has not run.
    """
