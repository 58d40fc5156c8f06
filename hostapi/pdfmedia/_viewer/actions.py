"""Performing the actions that a document leaves to its reader."""

from typing import Protocol

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices

from .. import HostAction, printable
from .attached import AttachedFiles
from .page import PageView
from .questions import Questions
from .reading import Reading

_PERFORMED = "Hide", "ResetForm"
"""The document has done all of these that this viewer shows."""


class ActionWindow(Protocol):
    """What an action needs of the viewer's window."""

    reading: Reading
    pages: PageView
    questions: Questions
    attached: AttachedFiles


def perform(window: ActionWindow, action: HostAction) -> None:
    """Unless the user began it, an action can only turn the page."""
    reading = window.reading
    if action.page:
        reading.go_to(action.page)
        if action.point and action.page == reading.page:
            window.pages.scroll_to(*action.point)
    elif action.by_user and action.kind == "URI":
        _offer_link(window, action.target)
    elif action.by_user and (action.kind == "JavaScript" or "JS" in action.entries):
        if not reading.policy.scripts:  # Otherwise a ScriptNotice has said what the script lacked.
            reading.said.emit("This needs a script, and scripts are off. Start without --no-scripts.")
    elif action.by_user and action.kind == "FileAttachment" and action.file:
        window.attached.open(action.file)
    elif action.by_user and action.kind == "GoToE":
        window.attached.follow(action)
    elif action.by_user and action.kind not in _PERFORMED and action.target not in ("NextPage", "PrevPage"):
        reading.said.emit(f"This viewer does not perform {printable(action.kind, 40)} actions.")


def _offer_link(window: ActionWindow, uri: str) -> None:
    url, shown = QUrl(uri), printable(uri, 300)
    if url.scheme() not in ("http", "https", "mailto"):
        window.reading.said.emit(f"This link is not a web or mail address: {shown}")
    elif agreed := window.questions.confirm("Open link?", f"Open this address?\n\n{shown}", "&Open"):
        QDesktopServices.openUrl(url)
    elif agreed is None:
        window.reading.said.emit(f"This link was not opened during the talk: {shown}")
