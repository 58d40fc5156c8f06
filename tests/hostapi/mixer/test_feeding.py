"""The mix against a simulated device, whose pace, delay and stalls the test chooses."""

import random

import numpy as np
import pytest

from pdfmedia._base.sound import RATE, RING_BYTES, RingOutput
from pdfmedia._mixer.feeder import Feeder
from pdfmedia._mixer.mixing import Voice
from pdfmedia._mixer.timing import StreamTiming

PERIOD, QUEUE = 1024, 1 << 17
STEEPEST = 0.5 * 2 * np.pi * 100 / RATE
"""The largest step from one sample of the tone to the next."""


class Bench:
    """One clip and one device. The clip's left is a tone of 100 Hz, and its right tells the time modulo 1."""

    def __init__(self, *, pace=1.0, delay=0.03, keep=True):
        self.now, self.pace, self.delay, self.is_stalled = 100.0, pace, delay, False
        memory = memoryview(bytearray(RING_BYTES))
        self.output, self.voice = RingOutput(memory, lambda: self.now), Voice(memory, 1.0)
        self.timing, self.feeder = StreamTiming(), None
        self.is_playing, self.written, self.worst = True, 0, 0.0
        self._queue, self._taken, self._next_period = np.zeros((QUEUE, 2), "f"), 0, self.now
        self._supplied, self._random, self._heard, self._keep = round(100.3 * RATE), random.Random(1), [], keep
        second = np.arange(2 * RATE) % RATE / RATE
        self.clip = np.stack([0.5 * np.sin(2 * np.pi * 100 * second), second], axis=1).astype("f")

    def write(self, index, samples):
        assert index >= self._taken, "It wrote where the device has been."
        pairs = np.frombuffer(samples, "f").reshape(-1, 2)
        self._queue[np.arange(index, index + len(pairs)) % QUEUE] = pairs
        self.written += len(pairs)

    def run(self, seconds, step=0.045):
        end = self.now + seconds
        while self.now < end:
            self.now += step * self._random.uniform(0.8, 1.2)
            while self.is_playing and self._supplied < (self.now + 0.9) * RATE:
                self.output.write(self.clip[self._supplied % RATE :][:4800], self._supplied / RATE)
                self._supplied += 4800
            self._take_periods()
            if not self.is_stalled:  # As PipeWire does, it tells of its last period, however long ago that was.
                self.timing.note(self.now, self._taken, self.delay + PERIOD / RATE)
            if self.timing.is_known(self.now):
                self.feeder = self.feeder or Feeder(self)
                self.feeder.feed(self.now, [self.voice], self.voice.look())

    def heard(self):
        heard, self._heard = np.concatenate(self._heard), []
        return heard

    def _take_periods(self):
        while self._next_period <= self.now:
            if not self.is_stalled:
                period = self._queue[self._taken % QUEUE :][:PERIOD]
                self._heard += [period.copy()] * self._keep
                if 0.05 < (told := float(period[0, 1])) < 0.95:
                    self.lag = (self._next_period + self.delay - told + 0.5) % 1 - 0.5
                    self.worst = max(self.worst, abs(self.lag))
                period[:], self._taken = 0, self._taken + PERIOD
            self._next_period += PERIOD / RATE / self.pace


def settled(**options):
    bench = Bench(**options)
    bench.is_playing = False
    bench.run(0.2, step=0.004)
    bench.is_playing = True
    bench.run(1)
    bench._heard, bench.worst = [], 0
    return bench


def steepest(heard):
    return np.abs(np.diff(heard[:, 0])).max()


def test_a_device_that_keeps_time_gets_every_bit_once():
    bench = settled()
    bench.written = 0
    bench.run(20)
    heard = bench.heard()
    assert np.array_equal(heard, bench.clip[(round(heard[0, 1] * RATE) + np.arange(len(heard))) % RATE])
    assert bench.written < 20.5 * RATE


@pytest.mark.parametrize("pace", [0.9995, 1.0005])
def test_drift_is_followed_with_no_click(pace):
    bench = settled(pace=pace)
    bench.run(120)
    assert bench.worst < 0.015
    assert steepest(bench.heard()) < 1.02 * STEEPEST


@pytest.mark.soak
@pytest.mark.parametrize("pace", [0.9998, 1.0002])
def test_an_hour_stays_in_step(pace):
    bench = settled(pace=pace, keep=False)
    bench.run(3600, step=0.2)
    assert bench.worst < 0.02


@pytest.mark.parametrize("delay", [0, 0.25, 0.5])
def test_sound_is_taken_early_by_the_devices_delay(delay):
    bench = settled(delay=delay)
    bench.run(2)
    assert abs(bench.lag) < 0.008
    assert delay < bench.feeder.lead < delay + 0.04


def test_a_device_too_slow_to_follow_is_heard_late_but_whole():
    bench = settled(delay=2)
    bench.run(3)
    heard = bench.heard()
    assert bench.feeder.lead < 0.65
    assert heard[:, 0].std() > 0.35 and steepest(heard) < 1.02 * STEEPEST


@pytest.mark.parametrize("seconds", [0.1, 0.5, 4])
def test_after_a_stall_it_goes_on_with_what_is_due(seconds):
    bench = settled()
    bench.is_stalled = True
    bench.run(seconds)
    bench.is_stalled = False
    bench.run(0.4)
    assert abs(bench.lag) < 0.025


@pytest.mark.parametrize("delay", [0.01, 0.3])
def test_a_change_of_delay_is_followed(delay):
    bench = settled(delay=0.15)
    bench.delay = delay
    bench.run(1)
    assert abs(bench.lag) < 0.025


@pytest.mark.parametrize("change", ["clear", "mute"])
def test_a_change_is_heard_at_once_in_spite_of_the_queue_and_with_no_click(change):
    bench = settled()
    bench.run(0.2)
    before = sum(map(len, bench._heard))
    if change == "clear":
        bench.is_playing = False
        bench.output.clear()
    else:
        bench.voice.gain = 0
    bench.run(1)
    heard = bench.heard()
    assert 0 < np.flatnonzero(heard[:, 0])[-1] - before < 0.08 * RATE
    assert steepest(heard) < 2 * STEEPEST


def test_samples_written_for_the_lead_are_heard_whole():
    bench = Bench()
    bench.is_playing = False
    bench.run(1)
    bench.output.write(np.full((9600, 2), 0.5, "f"), bench.now + bench.feeder.lead + 0.005)
    bench.run(0.5, step=0.004)
    heard = bench.heard()[:, 0]
    assert np.array_equal(heard[heard != 0], np.full(9600, 0.5))
