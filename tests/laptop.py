"""Today's laptop, in private: Wayland (sway), PipeWire and a message bus.

Like `Studio`, each class is a context manager that points this process's environment at its servers, and has
`mark`, `samples` and `tones`. Use one for a test, and run what is to be seen in another process:

    with Laptop(Output(1920, 1080, scale=2), Output(1280, 720)) as laptop:
        laptop.focus(2)
        with laptop.launched(*command("view", path)):
            see(laptop)
            laptop.key("F5", "Next")
"""

import contextlib
import io
import json
import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from PIL import Image

from kit import eventually, lacking
from pdfmedia import Rect
from pdfmedia.errors import UnavailableError
from pdfmedia.testing._rig import Rig
from pdfmedia_plugins.monitors import wayland

_EVERYWHERE = {"dbus-daemon": "dbus-daemon", "pactl": "pulseaudio-utils", "parec": "pulseaudio-utils"}
_SOUND_SERVERS = {
    "pipewire": ("pipewire", "wireplumber", "pipewire-pulse"),
    "pulseaudio": ("pulseaudio",),
    None: (),
}
_NOBODY = 65534
_LEFT_BUTTON = 0x110
# It names no folder of services, so the bus starts none of the machine's.
_BUS = """<busconfig>
  <type>session</type>
  <listen>{address}</listen>
  <policy context="default">
    <allow own="*"/> <allow send_destination="*"/> <allow receive_sender="*"/>
  </policy>
</busconfig>"""
_SINK = {
    "factory.name": "support.null-audio-sink",
    "media.class": "Audio/Sink",
    "node.name": "studio",
    "audio.position": ["FL", "FR"],
}


class Loudspeaker(Rig):
    """A sound server and a message bus, with no screen. `sound` is "pipewire" or "pulseaudio".

    The sink is called `studio`. `sound_servers` are the running processes, the main one first.
    """

    def __init__(self, sound="pipewire", programs=()):
        try:
            super().__init__(_EVERYWHERE | {name: name for name in (*_SOUND_SERVERS[sound], *programs)})
        except UnavailableError as error:
            lacking(str(error))
        self._sound, self.sound_servers, self._ear = sound, [], None

    def start_sound(self):
        """Start the sound server again after `stop_sound`. The recording goes on where it stopped."""
        self.sound_servers = self._start_pipewire() if self._sound == "pipewire" else [self._start_pulseaudio()]
        self._ear = self._start_recording()

    def stop_sound(self):
        for process in self._ear, *reversed(self.sound_servers):
            self._end(process)
        self.sound_servers = []

    def switch_sink(self, name):
        """Plug in another loudspeaker, make it the default, and record that one from now on."""
        self._output("pactl", "load-module", "module-null-sink", f"sink_name={name}", "norewinds=1")
        self._make_default(name)
        self._end(self._ear)
        self._ear = self._start_recording(name)

    @contextlib.contextmanager
    def launched(self, *arguments, **options):
        """A program that runs until the block ends, and must not have printed a traceback by then."""
        with tempfile.TemporaryFile("w+") as log:
            options = {"stdout": subprocess.PIPE, "stderr": log, "text": True} | options
            with subprocess.Popen(list(map(str, arguments)), **options) as process:
                try:
                    yield process
                finally:
                    self._end(process)
                    process.kill()
                    log.seek(0)
                    print(complaints := log.read())  # Pytest shows it if the test has failed.
        assert "Traceback" not in complaints

    def _start(self):
        folder, bus = self._folder, f"unix:path={self._folder}/bus"
        self._set(**{f"XDG_{kind}_HOME": str(folder / kind.lower()) for kind in ("CONFIG", "STATE", "DATA")})
        self._set(DBUS_SESSION_BUS_ADDRESS=bus, DBUS_SYSTEM_BUS_ADDRESS=bus, NO_AT_BRIDGE="1")
        self._set(PULSE_SERVER=f"unix:{folder}/pulse/native", PIPEWIRE_REMOTE=None, PIPEWIRE_RUNTIME_DIR=None)
        (folder / "bus.xml").write_text(_BUS.format(address=bus))
        self._serve("dbus-daemon", f"--config-file={folder}/bus.xml")
        self._await((folder / "bus").exists, "The message bus")
        if self._sound:
            self.start_sound()

    def _start_pipewire(self):
        (settings := self._folder / "config/pipewire/pipewire.conf.d").mkdir(parents=True, exist_ok=True)
        objects = {"context.objects": [{"factory": "adapter", "args": _SINK}]}
        (settings / "studio.conf").write_text(json.dumps(objects))
        servers = [self._serve("pipewire")]
        self._await(lambda: self._output("pw-cli", "info", "0"), "PipeWire")
        servers += map(self._serve, ("wireplumber", "pipewire-pulse"))
        self._make_default("studio")
        return servers

    def _make_default(self, sink):
        def done():
            self._output("pactl", "set-default-sink", sink)
            return self._output("pactl", "get-default-sink").decode().strip() == sink

        self._await(done, f"The sink {sink}")


class Output(NamedTuple):
    """A monitor, in physical pixels. With no `position`, which is in logical ones, it is right of the last."""

    width: int = 1280
    height: int = 720
    scale: float = 1
    position: tuple[int, int] | None = None


class Window(NamedTuple):
    """A window as the compositor sees it. `rect` is in the desktop's logical pixels."""

    id: int
    title: str
    app_id: str
    output: int
    rect: Rect
    fullscreen: bool
    focused: bool


class Laptop(Loudspeaker):
    """A Wayland desktop with no XWayland. Outputs count from 1. `sound=None` starts quicker, with no sound.

    `pluggable` allows `unplug` and `plug`. Sway 1.7 cannot remove a headless output, so each output is then a
    window in a second sway, and drawing costs twice as much.
    """

    def __init__(self, *outputs, sound="pipewire", pluggable=False):
        super().__init__(sound, ("sway", "grim", "wtype"))
        self._pluggable, self._outputs, self._names, right = pluggable, {}, {}, 0
        for number, output in enumerate(outputs or [Output()], 1):
            self._outputs[number] = output = output._replace(position=output.position or (right, 0))
            right = output.position[0] + int(output.width / output.scale)

    def sway(self, *words):
        """What swaymsg answers."""
        return self._ask(os.environ["SWAYSOCK"], *words)

    def outputs(self):
        """The rectangle of each output that is plugged in, by its number, in logical pixels."""
        found = {each["name"]: _rect(each) for each in self.sway("-t", "get_outputs")}
        return {number: found[name] for number, name in self._names.items() if name in found}

    def unplug(self, output):
        assert self._pluggable
        self._ask(self._hardware, f'[title="{self._names[output]}$"] kill')
        eventually(lambda: output not in self.outputs())

    def plug(self, output):
        """It comes back under a new name, so sway moves no window back to it."""
        assert self._pluggable
        newest = max((int(name.removeprefix("WL-")) for name in self._names.values()), default=0)
        self._names[output] = name = f"WL-{newest + 1}"
        width, height, scale, (x, y) = self._outputs[output]
        self.sway(f"output {name} scale {scale} position {x} {y}")
        self._ask(self._hardware, f"focus output HEADLESS-{output}")
        self.sway("create_output")
        eventually(lambda: self.outputs().get(output) == (x, y, int(width / scale), int(height / scale)))

    def focus(self, output):
        """New windows open on this output, unless they ask for another."""
        self.sway("focus", "output", self._names[output])

    def windows(self):
        def walk(node, output):
            if "pid" in node:
                names = node["id"], node["name"], node["app_id"]
                yield Window(*names, output, _rect(node), bool(node["fullscreen_mode"]), node["focused"])
            for child in (*node["nodes"], *node["floating_nodes"]):
                yield from walk(child, output)

        numbers, tree = {name: number for number, name in self._names.items()}, self.sway("-t", "get_tree")
        return [each for node in tree["nodes"] for each in walk(node, numbers.get(node["name"]))]

    def screenshot(self, output=None):
        """One output in its physical pixels, or the whole desktop in logical ones, as `point` takes them."""
        part = ("-o", self._names[output]) if output else ("-s", "1")
        return Image.open(io.BytesIO(self._output("grim", "-t", "ppm", *part, "-")))

    def key(self, *keys):
        """Press each in turn, named as for xdotool: "Next", "b", "ctrl+plus"."""
        words = []
        for *modifiers, key in (each.split("+") for each in keys):
            words += [word for each in modifiers for word in ("-M", each)]
            words += ["-s", "20", "-k", key]
            words += [word for each in modifiers for word in ("-m", each)]
        subprocess.run(["wtype", *words], check=True, timeout=40)

    def point(self, x, y):
        """Move the pointer to a place on the desktop, in logical pixels."""
        rects = self.outputs().values()
        left, top = min(each.x for each in rects), min(each.y for each in rects)
        width, height = max(each.right for each in rects) - left, max(each.bottom for each in rects) - top
        self._pointer_event(1, *map(round, (x - left, y - top, width, height)))

    def click(self, *place):
        """Click the left button at x and y, or where the pointer is."""
        if place:
            self.point(*place)
        for pressed in 1, 0:
            self._pointer_event(2, _LEFT_BUTTON, pressed)

    def _pointer_event(self, opcode, *arguments):
        self._compositor.send(self._pointer, opcode, int(time.monotonic() * 1000) % 2**32, *arguments)
        self._compositor.send(self._pointer, 4)  # The end of a group of events.
        self._compositor.round_trip()

    def _start(self):
        super()._start()
        self._start_outputs()
        self._set(DISPLAY=None, QT_QPA_PLATFORM=None, XDG_SESSION_TYPE="wayland", XDG_CURRENT_DESKTOP="sway")
        self._set(GSK_RENDERER="cairo", SDL_RENDER_DRIVER="software")  # With no GPU, OpenGL would take a core.
        # Clients are offered keys and a pointer only while the seat has such a device.
        self._serve("wtype", "-k", "Shift_L", "-s", str(2**31 // 1000))
        self._compositor = self._stack.enter_context(wayland.connect(patience=40))
        (manager,) = self._compositor.bind("zwlr_virtual_pointer_manager_v1")
        self._pointer = self._compositor.create(manager, 0, before=(0,))
        self._compositor.round_trip()
        self._await(lambda: len(self.sway("-t", "get_inputs")) == 2, "The keyboard")

    def _start_outputs(self):
        settings = []
        for number, (width, height, scale, (x, y)) in self._outputs.items():
            place = "" if self._pluggable else f"scale {scale} position {x} {y}"
            settings.append(f"output HEADLESS-{number} mode {width}x{height} {place}")
        self._start_sway(settings, WLR_BACKENDS="headless", WLR_HEADLESS_OUTPUTS=str(len(settings)))
        if self._pluggable:
            self._hardware, display = os.environ["SWAYSOCK"], os.environ["WAYLAND_DISPLAY"]
            self._start_sway([], WLR_BACKENDS="wayland", WLR_WL_OUTPUTS="0", WAYLAND_DISPLAY=display)
            for number in self._outputs:
                self.plug(number)
        else:
            self._names = {number: f"HEADLESS-{number}" for number in self._outputs}
        self.focus(1)

    def _start_sway(self, settings, **variables):
        home = Path(self._stack.enter_context(tempfile.TemporaryDirectory(prefix="pdfmedia-sway-")))
        usual = ["xwayland disable", "swaybg_command -", "default_border none", "focus_follows_mouse no"]
        (home / "config").write_text("\n".join(usual + settings))
        account = {}
        if os.getuid() == 0:  # Sway does not run as root.
            shutil.chown(home, _NOBODY, _NOBODY)
            account = {"user": _NOBODY, "group": _NOBODY}
        variables |= {"PATH": os.environ["PATH"], "XDG_RUNTIME_DIR": str(home), "WLR_RENDERER": "pixman"}
        # Of a window that it hands straight to one of several outputs, sway 1.7 gives stale screenshots.
        command = "sway", "--config", "config", "-D", "noscanout"
        self._serve(*command, cwd=home, env=variables | {"HOME": str(home)}, **account)
        for name, pattern in ("WAYLAND_DISPLAY", "wayland-[0-9]"), ("SWAYSOCK", "sway-ipc.*"):
            self._await(lambda pattern=pattern: any(home.glob(pattern)), "Sway")
            self._set(**{name: str(next(home.glob(pattern)))})

    def _ask(self, sway_socket, *words):
        return json.loads(self._output("swaymsg", "--raw", "--socket", sway_socket, *map(str, words)))


def _rect(node):
    return Rect(*(node["rect"][name] for name in ("x", "y", "width", "height")))
