"""The script engine, on QuickJS, and the player of the animations that scripts drive."""

import importlib.util

from pdfmedia.plugin import Player, hookimpl

from .animation import AnimationPlayer
from .engine import QuickJsEngine


@hookimpl
def pdfmedia_players() -> list[Player]:
    return [AnimationPlayer()]


@hookimpl
def pdfmedia_script_engine() -> type | None:
    return QuickJsEngine if importlib.util.find_spec("_quickjs") else None
