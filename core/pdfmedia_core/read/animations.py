"""Recognising an animation: a widget whose scripts show frames in turn, as LaTeX's `animate` writes it."""

import re
from collections.abc import Callable

from ..internals import internals
from ..model.pages import Annotation
from ..model.renditions import ANIMATION, Animation, Clip, MediaRendition, PlayParameters, Wish
from .objects import Node

_TITLE = re.compile(r"anm([0-9]{1,9})")
_CHANGES_FRAMES = re.compile(r"buttonSetIcon|getOCGs|\.display\s{0,9}=|\.hidden\s{0,9}=")
_HIDDEN = 2
_START = "(this.a{0}_playFwd || this.a{0}_gotoNext || this.a{0}.playFwd || this.a{0}.playRight)();"
"""For the option `nomouse`, which leaves the widget without scripts for the pointer."""


def read_animation(
    node: Node, annotation: Annotation, read_text: Callable[[Node, str], str | None]
) -> MediaRendition | None:
    """None for any other widget. One that has not animate's title must set a timer that changes a look."""
    triggers, rect = node.child("AA"), annotation.rect
    if triggers is None or node.reference is None or not (rect.width and rect.height):
        return None

    def scripts(*actions: Node | None) -> tuple[str, ...]:
        return tuple(filter(None, (read_text(action, "JS") for action in actions if action)))

    opening = scripts(triggers.child("PO") or triggers.child("PV"))
    if not opening:
        return None
    click = scripts(triggers.child("D"), node.child("A") or triggers.child("U"))
    if title := _TITLE.fullmatch(annotation.title):
        click = click or (_START.format(title[1]),)
    else:
        text = "".join(opening + click)
        if internals(annotation).flags & _HIDDEN or not (
            "setInterval" in text and _CHANGES_FRAMES.search(text)
        ):
            return None
    data = Animation(node.reference, annotation.page, rect, opening, click)
    clip = Clip(data, ANIMATION, self_describing=True, where=node.where)
    return MediaRendition(annotation.title, node.where, clip=clip, play=PlayParameters(controller=Wish(True)))
