"""Top-level windows: floating, full screen, and an annotation's rectangle on its own."""

from typing import ClassVar

from PySide6.QtCore import QEvent, QMargins, QPoint, QRect, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QGuiApplication, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QLabel, QWidget

from pdfmedia_core.geometry import Rect
from pdfmedia_core.model.renditions import Resize, WindowKind
from pdfmedia_core.rules.windows import moved_into

from .._playback.session import Session
from ._picture import to_rect
from ._view import MediaView

_CAPTION_MILLISECONDS = 4000
_FRAME_MILLISECONDS = (0, 60, 250)
"""When to look for the frame that the window manager adds, of which Qt gives no news."""
_SMALLEST_ANNOTATION = QSize(120, 68)
_SOUND_WINDOW = QSize(400, 110)
_UNTIL_SIZED = QSize(640, 360)


class MediaWindow(QWidget):
    _open: ClassVar[set["MediaWindow"]] = set()

    def __init__(self, session: Session, native: bool, owner: QWidget | None) -> None:
        assert session.plan
        self._window = window = session.plan.window
        super().__init__(owner.window() if owner else None, self._flags())
        self._session, self._finished, self._scale = session, False, window.scale
        self._margins: QMargins | None = None
        self._shape: QSize | None = None
        self._open.add(self)
        self.setWindowTitle(session.title.replace("[*]", "[ *]"))  # Qt takes the former for a placeholder.
        self.setAttribute(
            Qt.WidgetAttribute.WA_TranslucentBackground,
            window.opacity < 1 and window.kind is WindowKind.FLOATING,
        )
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self.setAutoFillBackground(False)
        self.view = MediaView(session, native, embedded=False, parent=self)
        self.view.finished.connect(self._finish)
        self.view.sized.connect(self._fit_picture)
        self._caption = (
            self._make_caption() if window.kind is WindowKind.FULLSCREEN or not window.title_bar else None
        )
        self._appear()
        self.view.resize(self.size())
        self.view.placed()
        self.view.setFocus()

    def _flags(self) -> Qt.WindowType:
        window, kinds = self._window, Qt.WindowType
        if window.kind is not WindowKind.FLOATING:
            return kinds.Window
        if not window.title_bar:
            return kinds.Window | kinds.FramelessWindowHint
        flags = kinds.Window | kinds.CustomizeWindowHint | kinds.WindowTitleHint
        return flags | kinds.WindowCloseButtonHint | kinds.WindowSystemMenuHint if window.closable else flags

    def _make_caption(self) -> QLabel:
        """With no title bar, nothing else says whose window this is."""
        caption = QLabel(f"Esc closes · {self._session.title}", self)
        caption.setTextFormat(Qt.TextFormat.PlainText)
        caption.setStyleSheet(
            "background: rgba(18, 20, 24, 205); color: white; padding: 4px 10px; border-radius: 4px"
        )
        caption.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        caption.move(10, 10)
        self._caption_timer = QTimer(self, singleShot=True, interval=_CAPTION_MILLISECONDS)
        self._caption_timer.timeout.connect(caption.hide)
        self._caption_timer.start()
        return caption

    def _appear(self) -> None:
        window = self._window
        rect = QRect(*map(round, window.rect)) if window.rect else None
        if window.kind is WindowKind.FULLSCREEN:
            if rect:
                self.setScreen(QGuiApplication.screenAt(rect.center()) or self.screen())
                self.setGeometry(rect)
            self.showFullScreen()
        elif rect:
            self._float_at(rect)
        else:
            self.resize(self._annotation_size())
            self.show()

    def _annotation_size(self) -> QSize:
        rect = self._session.media.rect
        size = QSize(round(min(rect.width, 1e5)), round(min(rect.height, 1e5))) if rect else QSize()
        if self.view.is_sound:
            return _SOUND_WINDOW
        if size.expandedTo(_SMALLEST_ANNOTATION) != size:
            self._scale = 1.0
            return _UNTIL_SIZED
        return self._within_screen(size)

    def _within_screen(self, size: QSize) -> QSize:
        room = self.screen().availableGeometry().size()
        return size if size.boundedTo(room) == size else size.scaled(room, Qt.AspectRatioMode.KeepAspectRatio)

    def _float_at(self, rect: QRect) -> None:
        self._planned, self._margins = rect, None
        size = rect.size().expandedTo(QSize(1, 1))
        self._shape = size if self._window.resize is Resize.KEEP_ASPECT else None
        if self._window.resize is Resize.FIXED:
            self.setFixedSize(size)
        self.resize(size)
        self.move(rect.topLeft())
        self.show()
        for delay in _FRAME_MILLISECONDS if self._window.title_bar else ():
            QTimer.singleShot(delay, self, self._allow_for_frame)

    def _allow_for_frame(self) -> None:
        """The position that the document gives is that of the window with its frame."""
        margins = self.windowHandle().frameMargins()
        if margins.isNull() or margins == self._margins:
            return
        self._margins, (across, down) = margins, self._window.alignment
        wider, taller = margins.left() + margins.right(), margins.top() + margins.bottom()
        planned = self._planned
        frame = Rect(
            planned.x() - wider * across,
            planned.y() - taller * down,
            planned.width() + wider,
            planned.height() + taller,
        )
        if self._window.keep_on_screen and len(QGuiApplication.screens()) == 1:
            frame = moved_into(frame, to_rect(self.screen().geometry()))
        self.move(round(frame.x), round(frame.y))

    def _fit_picture(self, width: float, height: float) -> None:
        scale, self._scale = self._scale, None
        if scale is None:
            return
        size = self._within_screen(QSize(round(min(width * scale, 1e5)), round(min(height * scale, 1e5))))
        if self._window.kind is not WindowKind.FLOATING:
            self.resize(size.expandedTo(_SMALLEST_ANNOTATION))
            return
        spare, (across, down) = self._planned.size() - size, self._window.alignment
        self._float_at(
            QRect(
                self._planned.topLeft() + QPoint(round(spare.width() * across), round(spare.height() * down)),
                size,
            )
        )

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.view.resize(self.size())
        if self._shape and not self.isMaximized():
            old, new, ratio = event.oldSize(), event.size(), self._shape.width() / self._shape.height()
            by_height = old.width() == new.width()
            wanted = (
                QSize(round(new.height() * ratio), new.height())
                if by_height
                else QSize(new.width(), round(new.width() / ratio))
            )
            if abs(wanted.width() - new.width()) > max(ratio, 1) or abs(wanted.height() - new.height()) > max(
                1 / ratio, 1
            ):
                QTimer.singleShot(0, self, lambda: self.resize(wanted))

    def enterEvent(self, event: QEvent) -> None:
        if self._caption:
            self._caption.show()
            self._caption_timer.start()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Esc always works, even where the document asks for no close button."""
        if event.key() == Qt.Key.Key_Escape:
            self._session.stop()

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self._finished:
            self._session.stop()

    def _finish(self) -> None:
        self._finished = True
        self.close()
        self.deleteLater()
        QTimer.singleShot(0, lambda: self._open.discard(self))
