"""The viewer's main window, which joins its parts."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QMainWindow, QPushButton, QVBoxLayout

from .. import PdfMediaError, Policy, printable
from ..errors import PasswordError
from ..qt import QtHost
from .actions import perform
from .attached import AttachedFiles
from .consents import ConsentAsker
from .moving import wait_for_monitor
from .origin import Origin
from .page import PageView
from .panels import Panels
from .questions import Questions
from .reading import Reading
from .reloading import Reloader
from .talk import Talk, TalkOptions
from .tool_bar import ToolBar

_MESSAGE_MILLISECONDS = 8000


class Viewer(QMainWindow):
    """It starts empty, and shows one document after another. During a talk it is the audience's window."""

    def __init__(self, policy: Policy, options: TalkOptions | None = None) -> None:
        super().__init__()
        self._options = options or TalkOptions()
        self.talk: Talk | None = None
        self.questions, self.pages = Questions(self), PageView()
        self.setCentralWidget(self.pages)
        self.host = QtHost(self.pages)
        self.reading = reading = Reading(self.host)
        self._consents = ConsentAsker(reading, self.questions)
        reading.policy = self._consents.asking(policy)
        self.pages.follow(reading)
        self.pages.stepped.connect(lambda step: (self.talk or reading).step(step))
        self.pages.zoomed.connect(self._report_zoom)
        self.panels = Panels(self, reading)
        self.attached = AttachedFiles(reading, self.questions, self.panels.save)
        self.panels.chosen.connect(self.attached.open)
        self._reloader = Reloader(reading)
        self._add_controls()
        reading.requested.connect(partial(perform, self))
        reading.said.connect(self._say)
        reading.replaced.connect(self._follow_document)
        self._follow_document()
        self.resize((self.screen().availableSize() * 0.9).boundedTo(QSize(1100, 760)))

    def open(self, origin: Origin, page: int | None = None, *, present: bool = False) -> None:
        """Show this document. With no `page`, its own choice holds. If it raises, nothing has changed."""
        self.reading.load(origin, page or 1)
        if present:
            self.present(True)  # First, since a clip on the opening page may need a consent.
        self.reading.begin(keep_page=page is not None)

    def offer_to_open(self, *, present: bool = False) -> None:
        """Ask for a file, and open it."""
        source = self.reading.origin and self.reading.origin.source
        path = self.questions.file_to_open(source.parent if isinstance(source, Path) else None)
        password: str | None = ""
        while path and password is not None:
            try:
                return self.open(Origin(path, password), present=present)
            except PasswordError:
                password = self.questions.password()
            except PdfMediaError as error:
                return self.reading.said.emit(str(error))
        return None

    def present(self, presenting: bool) -> None:
        """Begin or end a talk."""
        if presenting and not self.talk and self.reading.document:
            self._begin_talk()
        elif not presenting:
            self._end_talk(closing=False)

    def _end_talk(self, *, closing: bool) -> None:
        if talk := self.talk:
            self.talk = None
            talk.end(closing=closing)
            self._consents.may_ask = True
            self._show_controls(True)
            self._say(" ".join(talk.notices))

    def _begin_talk(self) -> None:
        """The loop runs until the question is answered, so the talk may be over before it takes the stage."""
        self.talk = talk = Talk(self, self.reading, self.pages, self.questions, self._options)
        talk.left.connect(lambda: self.present(False))
        self._consents.may_ask = False
        wait_for_monitor(self, self.host)
        if (requests := self._consents.find_requests()) and self.talk is talk:
            self._consents.ask(requests)
        if self.talk is talk:
            self._show_controls(False)
            talk.take_stage()

    def _add_controls(self) -> None:
        self._bar = bar = ToolBar(self, self.reading, self.pages, self.panels)
        self._present = bar.add("Present", lambda: self.present(not self.talk), "F5", "Shift+F5", "F11")
        self._present.setAutoRepeat(False)
        bar.insertAction(bar.actions()[0], bar.add_keys("Open…", self.offer_to_open, "Ctrl+O"))
        bar.add_keys("Stop the clips", self.reading.stop_clips, "Esc").setAutoRepeat(False)
        self._back = bar.add_keys("Back", self.attached.go_back, "Alt+Left")
        bar.insertAction(bar.actions()[0], self._back)
        bar.add_keys("Quit", self.close, "Ctrl+Q", "Ctrl+W")
        self._offer = QPushButton("Open a PDF…")
        self._offer.clicked.connect(lambda: self.offer_to_open())
        QVBoxLayout(self.pages.viewport()).addWidget(self._offer, alignment=Qt.AlignmentFlag.AlignCenter)
        self.statusBar().setSizeGripEnabled(False)

    def _show_controls(self, shown: bool) -> None:
        self.pages.setFocus()  # Or hiding the bar and the panels would pass it to an annotation.
        self.panels.set_presenting(not shown)
        self._bar.setVisible(shown)
        self.statusBar().setVisible(shown)

    def _follow_document(self) -> None:
        origin, document = self.reading.origin, self.reading.document
        name = f"{printable(origin.name or document.name, 120)} — " if origin and document else ""
        self.setWindowTitle(f"{name}pdfmedia".replace("[*]", "[ *]"))  # Qt takes the former for a placeholder.
        self._back.setVisible(bool(origin and origin.parent))
        self._present.setEnabled(document is not None)
        (self.pages if document else self._offer).setFocus()
        self._offer.setVisible(document is None)

    def _report_zoom(self, zoom: float) -> None:
        if document := self.reading.document:
            document.set_zoom(zoom)

    def _say(self, message: str) -> None:
        self.statusBar().showMessage(message, _MESSAGE_MILLISECONDS)

    def closeEvent(self, event: QCloseEvent) -> None:
        self._end_talk(closing=True)
        self.reading.close()
