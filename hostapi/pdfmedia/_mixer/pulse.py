"""PulseAudio and PipeWire, through libpulse, which finds the server as it does for any program."""

import ctypes
import sys
import weakref
from typing import Any

from .._base.clock import RealClock
from .._base.sound import PAIR_BYTES, RATE
from . import libpulse
from .backend import QUEUE_SECONDS
from .libpulse import let_go
from .timing import StreamTiming

_PERIOD = 1024
"""How many pairs the server is asked to take at a time. With fewer, PipeWire drops some on a busy machine."""
_REQUEST = 8192
_RETRY_SECONDS = 0.25
_LOOK_AGAIN_SECONDS = 2.0
"""For a server that has never answered, and may not exist."""

_now = RealClock().now


class PulseStream:
    """One playback stream. It starts corked."""

    def __init__(self, pulse: ctypes.CDLL, context: int, name: bytes, device: str | None) -> None:
        self.device, self.timing = device, StreamTiming()
        self._pulse = pulse
        self._is_corked = True
        self._measuring: int | None = None
        """The operation whose answer is awaited."""
        self._write_index = 0
        self._last_measured: tuple[int, int] | None = None
        self._on_measured = libpulse.OnDone(self._measured)
        self._on_moved = libpulse.OnNews(lambda *_: self.timing.forget())
        floats = libpulse.FLOAT32LE if sys.byteorder == "little" else libpulse.FLOAT32BE
        self._stream = pulse.pa_stream_new(context, name, libpulse.SampleSpec(floats, RATE, 2), None)
        pulse.pa_stream_set_moved_callback(self._stream, self._on_moved, None)
        # The server's period is `tlength` less twice `minreq`. We write by the clock and ignore its requests,
        # so `minreq` only makes them rare. With no `prebuf`, an index keeps its time through an underrun.
        period, request, any_size = _PERIOD * PAIR_BYTES, _REQUEST * PAIR_BYTES, libpulse.SERVER_CHOOSES
        sizes = libpulse.BufferAttr(any_size, period + 2 * request, prebuf=0, minreq=request, fragsize=any_size)
        flags = libpulse.START_CORKED
        pulse.pa_stream_connect_playback(self._stream, device and device.encode(), sizes, flags, None, None)

    @property
    def state(self) -> int:
        return int(self._pulse.pa_stream_get_state(self._stream))

    def cork(self, corked: bool) -> None:
        if corked != self._is_corked:
            if not self._write_index:
                self.write(0, bytes(round(QUEUE_SECONDS * RATE) * PAIR_BYTES))
            self._is_corked, self._last_measured = corked, None
            self.timing.forget()
            let_go(self._pulse, self._pulse.pa_stream_cork(self._stream, corked, None, None))

    def write(self, index: int, samples: bytes) -> None:
        offset = index * PAIR_BYTES - self._write_index
        if (
            self._pulse.pa_stream_write(
                self._stream, samples, len(samples), None, offset, libpulse.SEEK_RELATIVE
            )
            == 0
        ):
            self._write_index += offset + len(samples)

    def measure(self) -> None:
        if not self._measuring:
            self._measuring = self._pulse.pa_stream_update_timing_info(self._stream, self._on_measured, None)

    def close(self) -> None:
        """libpulse calls nothing of this object's afterwards."""
        if self._measuring:
            self._pulse.pa_operation_cancel(self._measuring)
            let_go(self._pulse, self._measuring)
        self._pulse.pa_stream_set_moved_callback(self._stream, libpulse.OnNews(), None)
        self._pulse.pa_stream_disconnect(self._stream)
        self._pulse.pa_stream_unref(self._stream)

    def _measured(self, _stream: int, succeeded: int, _data: None) -> None:
        let_go(self._pulse, self._measuring)
        self._measuring = None
        if succeeded and not self._is_corked and (found := self._pulse.pa_stream_get_timing_info(self._stream)):
            index, delay = measured = found[0].read_index // PAIR_BYTES, found[0].sink_usec
            if index > 0 and self._last_measured not in (None, measured):  # Otherwise it may be standing still.
                buffer = found[0].configured_sink_usec if delay else 0  # A virtual sink may have none.
                self.timing.note(_now(), index, delay / 1e6, buffer / 1e6)
            self._last_measured = measured


class PulseBackend:
    """The connection to the server, which is made again whenever it is lost."""

    def __init__(self, name: str) -> None:
        """Raises OSError if libpulse is not installed."""
        self._pulse, self._name = libpulse.load(), name.encode(errors="replace")
        self._loop = self._pulse.pa_mainloop_new()
        weakref.finalize(self, self._pulse.pa_mainloop_free, self._loop).atexit = False
        self._has_news = False
        self._on_sink, self._on_event = libpulse.OnSink(self._take_sink), libpulse.OnEvent(self._take_event)
        self._context: int | None = None
        self._stream: PulseStream | None = None
        self._listed: dict[str, str] = {}
        self._is_subscribed = False
        self._retry_at = 0.0
        self.has_answered = False
        """Whether a server has ever been reached."""
        self.devices: dict[str, str] | None = None
        self.problem = ""
        self._connect()

    def play(self, device: str | None) -> PulseStream | None:
        if not self._context and _now() >= self._retry_at:
            self._connect()
        if not (self._context and self.devices):
            return None
        device = device if device in self.devices else None
        # A stream that is still being made cannot be closed.
        if self._stream and self._stream.device != device and self._stream.state == libpulse.STREAM_READY:
            self._close_stream()
        if not self._stream and _now() >= self._retry_at:
            self._stream = PulseStream(self._pulse, self._context, self._name, device)
        if not self._stream or self._stream.state != libpulse.STREAM_READY:
            return None
        self.problem = ""
        self._stream.cork(False)
        return self._stream

    def rest(self) -> None:
        if self._stream and self._stream.state == libpulse.STREAM_READY:
            self._stream.cork(True)

    def look_for_devices(self) -> None:
        if not self._context:
            self.devices = None
            self._connect()

    def wait(self, seconds: float | None) -> None:
        pulse, loop = self._pulse, self._loop
        end = None if seconds is None else _now() + seconds
        while True:
            is_steady = self._stream and self._stream.timing.is_known(_now())
            pulse.pa_mainloop_prepare(loop, -1 if end is None else max(round((end - _now()) * 1e6), 0))
            pulse.pa_mainloop_poll(loop)
            was_traffic = pulse.pa_mainloop_dispatch(loop) > 0
            if self._has_news or not (was_traffic and is_steady):  # A steady stream's own traffic is no news.
                break
            self._follow_states()
        self._has_news = False
        self._follow_states()

    def close(self) -> None:
        if self._context:
            self._disconnect()

    def interrupt(self) -> None:
        self._has_news = True
        self._pulse.pa_mainloop_wakeup(self._loop)

    def _connect(self) -> None:
        self._context = self._pulse.pa_context_new(self._pulse.pa_mainloop_get_api(self._loop), self._name)
        flags = libpulse.NO_AUTOSPAWN if self.problem and not self.has_answered else 0
        if self._pulse.pa_context_connect(self._context, None, flags, None) < 0:
            self._disconnect()

    def _follow_states(self) -> None:
        if not self._context:
            return
        state = self._pulse.pa_context_get_state(self._context)
        if state > libpulse.CONTEXT_READY:
            self._disconnect()
        elif state == libpulse.CONTEXT_READY and not self._is_subscribed:
            self._is_subscribed = self.has_answered = True
            self._pulse.pa_context_set_subscribe_callback(self._context, self._on_event, None)
            let_go(
                self._pulse,
                self._pulse.pa_context_subscribe(self._context, libpulse.SUBSCRIBE_TO_SINKS, None, None),
            )
            self._list_sinks()
        elif self._stream and self._stream.state > libpulse.STREAM_READY:
            self._fail(
                "The sound server refuses to play. Choose another output in the system's sound settings."
            )

    def _list_sinks(self) -> None:
        let_go(self._pulse, self._pulse.pa_context_get_sink_info_list(self._context, self._on_sink, None))

    def _take_event(self, _context: int, event: int, _index: int, _data: None) -> None:
        if event & libpulse.EVENT_TYPE != libpulse.EVENT_CHANGE:
            self._list_sinks()

    def _take_sink(self, _context: int, sink: Any, is_over: int, _data: None) -> None:
        if is_over:
            self.devices, self._listed, self._has_news = self._listed, {}, True
            self.problem = "" if self.devices else "There is no sound device. Connect one, or switch one on."
        else:
            name, description = sink[0].name, sink[0].description
            self._listed[name.decode(errors="replace")] = (description or name).decode(errors="replace")

    def _fail(self, problem: str) -> None:
        self._close_stream()
        self.problem, self._has_news = problem, True
        self._retry_at = _now() + (_RETRY_SECONDS if self.has_answered else _LOOK_AGAIN_SECONDS)

    def _close_stream(self) -> None:
        if self._stream:
            self._stream.close()
            self._stream = None

    def _disconnect(self) -> None:
        self._fail(
            "There is no sound device, since the sound server does not answer. Start PipeWire or PulseAudio."
        )
        self._pulse.pa_context_disconnect(self._context)
        self._pulse.pa_context_unref(self._context)
        self._context, self._is_subscribed, self._listed, self.devices = None, False, {}, {}
