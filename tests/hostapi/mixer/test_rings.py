"""What players write is what a listening host hears."""

import math
import struct

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from kit import children, our_threads
from pdfmedia import Host
from pdfmedia.plugin import SoundOutput
from pdfmedia.testing import ManualClock, PdfBuilder, RecordingHost
from pdfmedia_core.internals import internals

RATE = SoundOutput.RATE


def noise(seconds, seed=0):
    return np.random.default_rng(seed).uniform(-0.4, 0.4, (round(seconds * RATE), 2)).astype(np.float32)


def silence(seconds):
    return np.zeros((round(seconds * RATE), 2), np.float32)


def listening():
    host = RecordingHost(clock=ManualClock(), listen=True)
    return host, internals(host).open_channel()


def hears(host, *parts):
    return np.array_equal(host.heard(), np.concatenate(parts))


def test_samples_are_heard_at_their_time_and_repeats_join_exactly():
    host, channel = listening()
    clip = noise(0.7)
    channel.output.write(clip, 0.25)
    for _ in range(9):
        host.clock.advance(0.7)
        channel.output.write(clip)
    host.clock.advance(1.2)
    assert hears(host, silence(0.25), *[clip] * 10, silence(0.25))
    assert np.array_equal(host.heard(since=7.0), np.concatenate([clip[-RATE // 4 :], silence(0.25)]))


def test_times_that_a_container_has_rounded_leave_no_seam():
    host, channel = listening()
    clip = noise(1)
    for start in range(0, RATE, 1024):
        channel.output.write(clip[start : start + 1024].tobytes(), round(start / RATE, 3))
    host.clock.advance(1)
    assert hears(host, clip)


def test_what_is_past_is_dropped_and_the_rest_stays_in_step():
    host, channel = listening()
    host.clock.advance(0.5)
    channel.output.write(noise(1), 0)
    host.clock.advance(0.5)
    assert hears(host, silence(0.5), noise(1)[RATE // 2 :])


@pytest.mark.parametrize("gap", [0.1, 1.5, 2, 7])
def test_a_gap_is_silent_though_the_ring_held_sound_there(gap):
    host, channel = listening()
    for second in range(3):
        channel.output.write(noise(1), second)
        host.clock.advance(1)
    host.clock.advance(max(gap - 1, 0))
    channel.output.write(noise(0.5), 3 + gap)
    host.clock.advance(min(gap, 1) + 0.5)
    assert hears(host, *[noise(1)] * 3, silence(gap), noise(0.5))


def test_clearing_drops_only_what_is_still_to_come():
    host, channel = listening()
    channel.output.write(noise(1), 0)
    host.clock.advance(0.25)
    channel.output.clear()
    channel.output.write(noise(0.1, 1))
    host.clock.advance(0.75)
    assert hears(host, noise(1)[: RATE // 4], silence(0.1), noise(0.1, 1), silence(0.55))


def test_a_write_far_too_early_does_not_spoil_what_comes_before():
    host, channel = listening()
    channel.output.write(noise(5), 0)
    channel.output.write(noise(1, 1), 60)
    host.clock.advance(SoundOutput.AHEAD)
    assert hears(host, noise(5)[:RATE])


def test_channels_add_up_each_with_its_gain_until_it_is_closed():
    host, first = listening()
    second = internals(host).open_channel()
    first.output.write(np.full((RATE, 2), 0.5, "f"), 0)
    second.output.write(np.full((RATE, 2), 0.25, "f"), 0)
    for change in (lambda: first.set_gain(0.5), lambda: first.set_gain(4), first.close, second.close):
        host.clock.advance(0.2)
        change()
    host.clock.advance(0.2)
    assert hears(host, *(silence(0.2) + level for level in (0.75, 0.5, 1, 0.25, 0)))


def test_samples_that_are_no_numbers_harm_only_their_own_clip():
    host, good = listening()
    bad = internals(host).open_channel()
    good.output.write(noise(1), 0)
    bad.output.write(np.resize(np.float32([math.nan, math.inf, -math.inf]), 2 * RATE), 0)
    host.clock.advance(1)
    assert hears(host, noise(1))


@given(
    end=st.integers(-(2**63), 2**63 - 1) | st.integers(0, 4 * RATE), filling=st.binary(min_size=4, max_size=4)
)
def test_a_ring_of_rubbish_leaves_the_mix_within_bounds_and_a_muted_one_is_silent(end, filling):
    for gain in (1, 0):
        host, bad = listening()
        bad.set_gain(gain)
        bad.memory.view[:] = filling * (len(bad.memory.view) // 4)
        struct.pack_into("q", bad.memory.view, 0, end)
        host.clock.advance(0.3)
        assert np.abs(host.heard()).max() <= gain


@pytest.mark.parametrize(
    ("samples", "complaint"),
    [
        (np.zeros((4, 2)), "32-bit floats"),
        (np.zeros((4, 2), np.int16), "32-bit floats"),
        (np.zeros(3, "f"), "in pairs"),
        (np.zeros((2, 100), "f"), "in pairs"),
    ],
)
def test_samples_of_another_layout_are_refused(samples, complaint):
    with pytest.raises(ValueError, match=complaint):
        listening()[1].output.write(samples, 0)


def test_a_view_with_strides_and_an_empty_block_are_taken():
    host, channel = listening()
    channel.output.write(silence(0), 0)
    channel.output.write(noise(1)[::-1])
    host.clock.advance(1)
    assert hears(host, noise(1)[::-1])


def test_a_host_that_does_not_listen_says_how_to():
    with pytest.raises(RuntimeError, match="listen=True"):
        RecordingHost().heard()


def test_a_headless_host_starts_nothing_and_keeps_nobody_waiting():
    host, answers = Host(), []
    before, mixer = (children(), our_threads()), internals(host)
    mixer.open_channel().output.write(noise(0.1))
    mixer.warm_up()
    mixer.wake(lambda: answers.append("ready"))
    host.list_sound_devices(answers.append)
    host.run_until(lambda: False, 0)
    assert answers == ["ready", ()]
    assert (mixer.lead, mixer.problem) == (0, "")
    assert set(children()) <= set(before[0]) and len(our_threads()) <= len(before[1])


@pytest.mark.parametrize("volume", [-1, math.nan, math.inf])
def test_a_documents_volume_is_checked(volume):
    pdf = PdfBuilder()
    pdf.page()
    with RecordingHost().open(pdf) as document:
        document.set_volume(40)
        with pytest.raises(ValueError, match="A volume must be"):
            document.set_volume(volume)
        assert document.volume == 40
