"""The mixer's process with real sound servers, heard through the monitor of their sink."""

import contextlib
import json
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from pathlib import Path

import numpy as np
import pytest

import pdfmedia
from kit import children, eventually, our_threads
from laptop import Loudspeaker
from pdfmedia._base.clock import RealClock
from pdfmedia._mixer import link
from pdfmedia._workers import supervisor
from pdfmedia.plugin import SoundOutput
from pdfmedia.testing import PdfBuilder
from pdfmedia_core.internals import internals

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="The sound servers are Linux's.")
RATE, HEARD_RATE = SoundOutput.RATE, 16000
now = RealClock().now


class Stage:
    """A host with a loudspeaker and an open document, and one clip. Second n of the clock has its own pitch."""

    def __init__(self):
        self.host = pdfmedia.Host()
        self.host.headless, self.host.application_name = False, "Lectern"
        (pdf := PdfBuilder()).page()
        self.document, self.mixer = pdfmedia.open(pdf.to_bytes(), host=self.host), internals(self.host)
        self.channel = self.mixer.open_channel()
        self._stopped, self._player = threading.Event(), None

    def wake(self):
        self.mixer.wake((ready := threading.Event()).set)
        assert ready.wait(40)

    def play(self, pitch=None):
        self.wake()
        self._player = threading.Thread(target=self._supply, args=(pitch,))
        self._player.start()

    def stop(self):
        self._stopped.set()
        if self._player:
            self._player.join()

    def close(self):
        self.stop()
        self.channel.close()
        self.document.close()

    def devices(self):
        self.host.list_sound_devices((found := []).append)
        assert self.host.run_until(lambda: bool(found), 40)
        return {each.id: each.name for each in found[0]}

    def _supply(self, pitch):
        position = round((now() + self.mixer.lead) * RATE)
        while True:
            while position + 4800 < (now() + SoundOutput.AHEAD) * RATE:
                times = np.arange(position, position + 4800) / RATE
                wave = 0.4 * np.sin(2 * np.pi * (pitch or pitch_at(times)) * (times % 1))
                self.channel.output.write(np.repeat(wave.astype("f"), 2), position / RATE)
                position += 4800
            if self._stopped.wait(0.05):
                return


def pitch_at(time):
    return 400 + 100 * (time // 1 % 20)


def pitch_heard(speaker):
    samples = speaker.samples(speaker.mark())[-HEARD_RATE // 10 :]
    return 10 * np.abs(np.fft.rfft(samples)).argmax() if samples.std() > 0.05 else None


def in_step(speaker):
    return pitch_heard(speaker) == pitch_at(now() - 0.1)


def pactl(*words):
    return subprocess.run(["pactl", *words], capture_output=True, check=True, text=True).stdout


def streams():
    return json.loads(pactl("--format=json", "list", "sink-inputs"))


def sinks_in_use():
    names = dict(line.split()[:2] for line in pactl("list", "short", "sinks").splitlines())
    return [names.get(str(each["sink"])) for each in streams()]


def mixers():
    def is_mixer(pid):
        with contextlib.suppress(OSError):
            return b"MixerService" in Path(f"/proc/{pid}/cmdline").read_bytes()

    return list(filter(is_mixer, children()))


@contextlib.contextmanager
def loudspeaker(server):
    with Loudspeaker(server) as speaker, pytest.MonkeyPatch.context() as patch:
        home = Path(os.environ["XDG_RUNTIME_DIR"])
        (home / "alsa.conf").write_text("")  # No test may find the machine's own devices.
        patch.setenv("ALSA_CONFIG_PATH", str(home / "alsa.conf"))
        patch.setenv("JACK_DEFAULT_SERVER", home.name)
        patch.setenv("JACK_NO_START_SERVER", "1")
        speaker.home, speaker.patch = home, patch
        yield speaker


@pytest.fixture(params=["pulseaudio", "pipewire"])
def speaker(request):
    with loudspeaker(request.param) as speaker:
        yield speaker


@pytest.fixture
def stage(speaker):
    with contextlib.closing(Stage()) as stage:
        yield stage


on_one_server = pytest.mark.parametrize("speaker", ["pulseaudio"], indirect=True)


def test_a_tone_has_no_hole_while_the_hosts_thread_is_busy(speaker, stage):
    stage.play(1000)
    eventually(lambda: pitch_heard(speaker))
    mark, end = speaker.mark(), time.monotonic() + 1.5
    while time.monotonic() < end:
        sum(range(1_000_000))
    levels = speaker.samples(mark)[: 1504 * 16].reshape(-1, 32).std(axis=1)
    # An overloaded PipeWire drops a period by itself, whoever plays. `benchmarks/sound.py` compares with mpv.
    assert (levels < 0.2).mean() <= (0.05 if len(speaker.sound_servers) > 1 else 0)


def test_all_clips_are_one_stream_with_the_applications_name_and_ours(speaker, stage):
    other = stage.mixer.open_channel()
    stage.play()
    other.output.write(np.zeros((RATE, 2), "f"))
    eventually(lambda: in_step(speaker))
    (stream,) = streams()
    assert stream["properties"]["application.name"] == "Lectern (pdfmedia)"
    assert stream["properties"].get("node.latency", "1024/48000") == "1024/48000"
    (pid,) = mixers()
    libraries = Path(f"/proc/{pid}/maps").read_text()
    assert not [name for name in ("libavcodec", "pikepdf", "Qt6", "miniaudio") if name in libraries]
    assert 0 < stage.mixer.lead < 0.2 and not stage.mixer.problem


@pytest.mark.parametrize("change", ["clear", "mute", "close"])
def test_a_clip_falls_silent_long_before_its_samples_run_out(speaker, stage, change):
    stage.play(1000)
    eventually(lambda: pitch_heard(speaker))
    stage.stop()
    mark, channel = speaker.mark(), stage.channel
    {"clear": channel.output.clear, "mute": lambda: channel.set_gain(0), "close": channel.close}[change]()
    eventually(lambda: not pitch_heard(speaker))
    assert (np.abs(speaker.samples(mark)) > 0.01).sum() < 0.25 * HEARD_RATE  # The least that is ever queued.


def test_it_comes_back_after_the_server_restarts(speaker, stage):
    stage.play()
    eventually(lambda: in_step(speaker))
    speaker.stop_sound()
    assert "Start PipeWire or PulseAudio" in eventually(lambda: stage.mixer.problem)
    speaker.start_sound()
    eventually(lambda: in_step(speaker))
    assert not stage.mixer.problem and len(streams()) == 1


def test_it_goes_on_in_step_after_the_server_hangs(speaker, stage):
    stage.play()
    eventually(lambda: in_step(speaker))
    speaker.sound_servers[0].send_signal(signal.SIGSTOP)
    time.sleep(2.5)
    speaker.sound_servers[0].send_signal(signal.SIGCONT)
    eventually(lambda: in_step(speaker))


def test_it_follows_the_default_device_unless_one_is_chosen_and_is_there(speaker, stage):
    assert list(stage.devices()) == ["studio"]
    assert not streams()
    stage.play()
    speaker.switch_sink("projector")
    eventually(lambda: in_step(speaker))

    def plug_in():
        options = "sink_name=headphones", "norewinds=1", "sink_properties=device.description=Headphones"
        return pactl("load-module", "module-null-sink", *options).strip()

    module = plug_in()
    assert eventually(lambda: stage.devices().get("headphones")) == "Headphones"
    stage.host.sound_device = "headphones"
    eventually(lambda: sinks_in_use() == ["headphones"])
    pactl("unload-module", module)
    eventually(lambda: in_step(speaker))
    plug_in()
    eventually(lambda: sinks_in_use() == ["headphones"])
    stage.host.sound_device = None
    eventually(lambda: sinks_in_use() == ["projector"] and in_step(speaker))


def test_choices_made_while_the_server_hangs_leave_one_stream_on_the_last_device(speaker, stage):
    pactl("load-module", "module-null-sink", "sink_name=headphones", "norewinds=1")
    stage.play()
    eventually(lambda: "headphones" in stage.devices())
    before = mixers()
    speaker.sound_servers[0].send_signal(signal.SIGSTOP)
    for device in ("headphones", "studio", None, "headphones"):
        time.sleep(0.15)
        stage.host.sound_device = device
    speaker.sound_servers[0].send_signal(signal.SIGCONT)
    eventually(lambda: sinks_in_use() == ["headphones"] and not streams()[0]["corked"])
    assert mixers() == before


def test_the_device_rests_in_silence_and_wakes_for_new_samples(speaker, stage):
    stage.wake()
    eventually(lambda: streams()[0]["corked"])
    stage.channel.output.write(np.resize(np.float32([0.4] * 48 + [-0.4] * 48), 2 * RATE), now() + 0.5)
    assert eventually(lambda: pitch_heard(speaker) == 1000)


@on_one_server
@pytest.mark.parametrize("kind", ["unix", "tcp"])
def test_it_finds_the_server_that_the_users_settings_name(speaker, stage, kind):
    with socket.create_server(("127.0.0.1", 0)) as spare:
        port, path = spare.getsockname()[1], speaker.home / "elsewhere"
    where = [f"socket={path}"] if kind == "unix" else ["listen=127.0.0.1", f"port={port}"]
    pactl("load-module", f"module-native-protocol-{kind}", "auth-anonymous=1", *where)
    (settings := speaker.home / ".config/pulse/client.conf").parent.mkdir(parents=True)
    settings.write_text(f"default-server = {f'unix:{path}' if kind == 'unix' else f'tcp:127.0.0.1:{port}'}\n")
    speaker.patch.setenv("HOME", str(speaker.home))
    for name in ("PULSE_SERVER", "XDG_RUNTIME_DIR", "XDG_CONFIG_HOME"):
        speaker.patch.delenv(name)
    stage.play()
    eventually(lambda: in_step(speaker))


@on_one_server
def test_with_no_server_it_plays_through_alsa_until_one_answers(speaker, stage):
    pytest.importorskip("miniaudio")
    real, absent = os.environ["PULSE_SERVER"], speaker.home / "later"
    device = f'{{ type pulse server "{real}" hint {{ show on description "Card" }} }}'
    (speaker.home / "alsa.conf").write_text(f"pcm.default {device}\npcm.card {device}")
    with speaker.patch.context() as patch:
        patch.setenv("PULSE_SERVER", f"unix:{absent}")
        stage.play()
    eventually(lambda: in_step(speaker))
    assert "ALSA" in streams()[0]["properties"]["application.name"]
    assert "Card" in stage.devices()
    pactl("load-module", "module-native-protocol-unix", "auth-anonymous=1", f"socket={absent}")
    eventually(lambda: [each["properties"]["application.name"] for each in streams()] == ["Lectern (pdfmedia)"])
    eventually(lambda: in_step(speaker))


@on_one_server
def test_with_no_device_a_clip_is_told_so_and_is_heard_once_there_is_one(speaker, stage):
    speaker.stop_sound()
    stage.play()
    assert "no sound device" in stage.mixer.problem
    assert (stage.mixer.lead, stage.devices()) == (0, {})
    speaker.start_sound()
    eventually(lambda: in_step(speaker))


@on_one_server
def test_a_mixer_that_dies_is_replaced(speaker, stage):
    stage.play()
    for _ in range(2):
        (pid,) = mixers()
        os.kill(pid, signal.SIGKILL)
        eventually(lambda pid=pid: set(mixers()) - {pid} and streams() and in_step(speaker))
    assert not stage.mixer.problem


@on_one_server
def test_a_mixer_that_cannot_run_keeps_nobody_waiting(stage, monkeypatch):
    monkeypatch.setattr(link, "_SERVICE", "pdfmedia._mixer.service:Missing")
    stage.wake()
    assert "keeps failing" in stage.mixer.problem


@on_one_server
def test_the_process_runs_only_while_it_is_needed(stage, monkeypatch):
    monkeypatch.setattr(supervisor, "IDLE_SECONDS", 0.1)
    before = our_threads()
    stage.channel.set_gain(0.5)
    assert our_threads() == before and not mixers()
    for _ in range(2):
        stage.mixer.warm_up()
        eventually(mixers)
        assert stage.devices() and not streams()
        stage.channel.close()
        eventually(lambda: not mixers() and our_threads() == before)
        stage.channel = stage.mixer.open_channel()
    stage.wake()
    stage.document.close()
    assert not mixers()
    eventually(lambda: our_threads() == before and not streams())


@on_one_server
def test_where_no_process_can_be_started_it_mixes_in_the_host(speaker, stage, monkeypatch):
    monkeypatch.setattr(sys, "executable", "reader")
    stage.play()
    eventually(lambda: in_step(speaker))
    assert not mixers()
    stage.close()
    eventually(lambda: "pdfmedia-mixer" not in our_threads() and not streams())


@on_one_server
def test_the_process_ends_when_the_host_is_killed(speaker):
    program = (
        "import pdfmedia, time; host = pdfmedia.Host(); host.headless = False;"
        "host._internals.wake(lambda: print(flush=True)); time.sleep(100)"
    )
    with speaker.launched(sys.executable, "-c", program) as host:
        host.stdout.readline()
        assert streams()
        host.kill()
        eventually(lambda: not streams())
