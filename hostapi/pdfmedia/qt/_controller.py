"""The bar with play, stop, position and volume."""

import math

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QMouseEvent, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSlider, QStyle, QToolButton, QWidget

from .._playback.session import Session, State
from ._icons import icon

_STEPS = 1000
_REFRESH_MILLISECONDS = 200
_IDLE_MILLISECONDS = 2500
_STYLE = """
Controller { background: rgba(18, 20, 24, 205); }
QLabel { color: #e8eaed; background: none; }
QToolButton { border: 1px solid transparent; border-radius: 4px; background: none; }
QToolButton:hover { background: rgba(255, 255, 255, 40); }
QToolButton:focus { border-color: #8ab4f8; }
QSlider { background: none; min-height: 18px; }
QSlider::groove { height: 4px; border-radius: 2px; background: rgba(255, 255, 255, 80); }
QSlider::sub-page { border-radius: 2px; background: #8ab4f8; }
QSlider::handle { width: 12px; margin: -4px 0; border-radius: 6px; background: white; }
QSlider::handle:focus { background: #8ab4f8; }
"""


class _Slider(QSlider):
    def __init__(self, name: str, maximum: int) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setRange(0, maximum)
        self.setSingleStep(maximum // 20)
        self.setAccessibleName(name)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """Jump to the click, as players do, instead of paging towards it."""
        self.setValue(
            QStyle.sliderValueFromPosition(
                0, self.maximum(), round(event.position().x()) - 6, self.width() - 12
            )
        )
        super().mousePressEvent(event)


class Controller(QWidget):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._session, self._hides, self._unmuted = session, False, 100.0
        self._icons = {name: icon(name) for name in ("play", "pause", "stop", "sound", "mute")}
        self._play, self._stop, self._mute = QToolButton(), QToolButton(), QToolButton()
        self._position, self._volume, self._time = _Slider("Position", _STEPS), _Slider("Volume", 100), QLabel()
        self._volume.setFixedWidth(64)
        self._dress(self._stop, "stop", "Stop")
        self._play.clicked.connect(session.toggle)
        self._stop.clicked.connect(session.stop)
        self._mute.clicked.connect(self._toggle_mute)
        self._position.valueChanged.connect(self._seek)
        self._volume.valueChanged.connect(session.set_volume)
        row = QHBoxLayout(self)
        row.setContentsMargins(4, 3, 8, 3)
        row.setSpacing(4)
        row.setSizeConstraint(QHBoxLayout.SizeConstraint.SetNoConstraint)
        for widget in (self._play, self._stop, self._position, self._time, self._mute, self._volume):
            row.addWidget(widget, widget is self._position)
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self.setStyleSheet(_STYLE)
        self.setAccessibleName("Media controls")
        self._idle, self._ticker = QTimer(self), QTimer(self)
        self._idle.setSingleShot(True)
        self._ticker.timeout.connect(self._refresh)
        self._ticker.start(_REFRESH_MILLISECONDS)
        self._refresh()

    def hide_when_idle(self) -> None:
        """It lies over a picture, so it gives way while the clip plays and the pointer rests."""
        self._hides = True
        self.wake()

    def wake(self) -> None:
        self._idle.start(_IDLE_MILLISECONDS)
        self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        for widget, least in (
            (self._volume, 380),
            (self._time, 280),
            (self._mute, 180),
            (self._position, 110),
            (self._stop, 64),
        ):
            widget.setVisible(self.width() >= least)

    def _refresh(self) -> None:
        session = self._session
        paused, (begin, end) = session.state is State.PAUSED, session.span
        in_use = self.underMouse() or self.isAncestorOf(self.window().focusWidget() or self.window())
        self.setVisible(not self._hides or paused or in_use or self._idle.isActive())
        self._dress(self._play, *(("play", "Play") if paused else ("pause", "Pause")))
        self._dress(self._mute, *(("sound", "Mute") if session.volume else ("mute", "Unmute")))
        elapsed, known = max(session.position - begin, 0), begin < end < math.inf
        self._time.setText(_clock(elapsed) + (f" / {_clock(end - begin + 0.5)}" if known else ""))
        self._position.setEnabled(known)
        for slider, value in (
            (self._position, _STEPS * elapsed / (end - begin) if known else 0),
            (self._volume, session.volume),
        ):
            if not slider.isSliderDown():
                slider.blockSignals(True)
                slider.setValue(round(value))
                slider.blockSignals(False)

    def _dress(self, button: QToolButton, symbol: str, name: str) -> None:
        if button.accessibleName() != name:
            button.setIcon(self._icons[symbol])
            button.setAccessibleName(name)
            button.setToolTip(name)

    def _seek(self, value: int) -> None:
        begin, end = self._session.span
        if end < math.inf:
            self._session.seek(begin + (end - begin) * value / _STEPS)

    def _toggle_mute(self) -> None:
        volume = self._session.volume
        self._session.set_volume(0 if volume else self._unmuted)
        self._unmuted = volume or self._unmuted


def _clock(seconds: float) -> str:
    minutes, seconds = divmod(int(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}" if minutes >= 60 else f"{minutes}:{seconds:02}"
