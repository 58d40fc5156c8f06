"""RichMedia annotations that hold a video or a sound, by itself or behind a Flash shell."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from urllib.parse import unquote, unquote_plus

from .. import content_types
from ..geometry import Fit
from ..model.files import FileSpec
from ..model.pages import Trigger
from ..model.renditions import (
    Clip,
    Floating,
    MediaRendition,
    PlayParameters,
    Rendition,
    Resize,
    ScreenParameters,
    Selector,
    WindowKind,
    Wish,
)
from ..reasons import Reason
from ..text import quoted
from .files import FileReader
from .objects import Node, decode_text, name_tree
from .renditions import refused

_SOURCE_KEYS = ("source", "src", "file", "video", "flv", "mp3", "audio", "url")
_SHELLS_THAT_WAIT = ("vplayer", "aplayer", "strobemediaplayback")
_SCALE_MODES = {
    "letterbox": Fit.MEET,
    "showall": Fit.MEET,
    "maintainaspectratio": Fit.MEET,
    "zoom": Fit.SLICE,
    "noborder": Fit.SLICE,
    "stretch": Fit.FILL,
    "exactfit": Fit.FILL,
    "none": Fit.HIDDEN,
    "noscale": Fit.HIDDEN,
}
_ALIGNMENTS = {"Near": 0.0, "Center": 0.5, "Far": 1.0}


@dataclass(frozen=True)
class RichMedia:
    rendition: Rendition
    starts_on: Trigger
    stops_on: Trigger | None
    outlives_page: bool
    waits: bool
    """Whether it stays paused when something other than a click on it activates it."""
    with_source: Callable[[str], Rendition | None]
    """The same player with another of its assets, a file or a URL. None for the source that it has."""


def parse_flash_vars(text: str) -> dict[str, str]:
    """Keys in lower case, and values still escaped, since producers disagree on whether to escape them."""
    pairs = (pair.partition("=") for pair in text.split("&"))
    return {key.strip().lower(): value.strip() for key, _, value in pairs}


def read_rich_media(
    annotation: Node, files: FileReader, read_text: Callable[[Node, str], str | None]
) -> RichMedia:
    settings = annotation.child("RichMediaSettings")
    activation = settings.child("Activation") if settings else None
    deactivation = settings.child("Deactivation") if settings else None
    start = (activation.name("Condition") if activation else None) or ""
    stop = (deactivation.name("Condition") if deactivation else None) or ""
    starts_on = {"PO": Trigger.OPEN, "PV": Trigger.VISIBLE}.get(start, Trigger.ACTIVATE)
    stops_on = {"PC": Trigger.CLOSE, "PI": Trigger.INVISIBLE}.get(stop)
    content = annotation.child("RichMediaContent")
    configuration = activation.child("Configuration") if activation else None
    configurations = [configuration] if configuration else content.children("Configurations") if content else []
    reader = _InstanceReader(content, activation, starts_on, files, read_text)
    choices = [
        reader.read(instance, each) for each in configurations for instance in each.children("Instances")
    ]
    choices = choices or [
        reader.play(spec, {})
        for spec in reader.assets.values()
        if content_types.names_video_or_sound(spec.name)
    ]
    if not choices:
        choices = [refused("13.7", "The RichMedia annotation holds no video or sound.", annotation.where)]
    rendition = choices[0] if len(choices) == 1 else Selector(where=annotation.where, choices=tuple(choices))
    return RichMedia(rendition, starts_on, stops_on, stop == "XD", reader.waits, reader.with_source)


class _InstanceReader:
    def __init__(
        self,
        content: Node | None,
        activation: Node | None,
        starts_on: Trigger,
        files: FileReader,
        read_text: Callable[[Node, str], str | None],
    ) -> None:
        self._presentation = activation.child("Presentation") if activation else None
        self._clicked = starts_on is Trigger.ACTIVATE
        self._files, self._read_text = files, read_text
        self._first: tuple[FileSpec | None, dict[str, str], str] = None, {}, ""
        """The source, the variables and the shell of the first instance that plays."""
        self.waits = False
        self._where = content.where if content else ""
        self.assets: dict[str, FileSpec] = {}
        for name, value in name_tree(content.child("Assets") if content else None):
            if content and (spec := files.read(value, content.at("Assets"))):
                self.assets[decode_text(name)] = spec

    def read(self, instance: Node, configuration: Node) -> Rendition:
        subtype = instance.name("Subtype") or configuration.name("Subtype")
        asset = self._files.read(instance.get("Asset"), instance.at("Asset"))
        if subtype == "3D":
            return refused(
                "13.7", "The annotation holds a 3D scene, which is not video or sound.", instance.where
            )
        if asset is None:
            return refused("13.7", "The RichMedia instance has no asset.", instance.at("Asset"))
        parameters = instance.child("Params")
        variables = parse_flash_vars((self._read_text(parameters, "FlashVars") if parameters else None) or "")
        named_type = content_types.from_file_name(asset.name)
        if named_type != content_types.FLASH and (named_type or subtype != "Flash"):
            return self.play(asset, variables)
        source = next((variables[key] for key in _SOURCE_KEYS if variables.get(key)), None)
        spec = self._find(source, instance.where) if source else None
        if spec is None:
            message = f"{quoted(asset.name)} is a Flash application that names no video or sound to play."
            return refused("13.7", message, instance.where, "Ask the author for the media as MP4 or MP3.")
        return self.play(spec, variables, shell=asset.name)

    def with_source(self, source: str) -> Rendition | None:
        first, variables, shell = self._first
        spec = self._find(source, self._where)
        if spec is None:
            return refused(
                "13.7", f"The player is told to play {quoted(source)}, which it does not hold.", self._where
            )
        return None if spec is first else self.play(spec, variables, shell)

    def _find(self, source: str, where: str) -> FileSpec | None:
        for name in (source, unquote(source), unquote_plus(source)):
            last = name.replace("\\", "/").rpartition("/")[2]
            if spec := self.assets.get(name) or next((s for s in self.assets.values() if s.name == last), None):
                return spec
        if re.match(r"[a-z]+(:|%3a)", source, re.IGNORECASE):
            return FileSpec({"F": (source if ":" in source else unquote(source)).encode()}, "URL", where=where)
        spec = FileSpec({"UF": unquote(source).encode()}, where=where)
        return spec if content_types.names_video_or_sound(spec.name) else None

    def play(self, spec: FileSpec, variables: dict[str, str], shell: str = "") -> Rendition:
        def flag(*keys: str) -> bool | None:
            return next(
                (variables[key].lower() in ("true", "1", "yes") for key in keys if key in variables), None
            )

        where, stated = spec.where, flag("autoplay", "autostart")
        waits = shell.lower().startswith(_SHELLS_THAT_WAIT) if stated is None else not stated
        autoplay = not waits or (self._clicked and stated is None)
        if self._first[0] is None:
            self._first, self.waits = (spec, variables, shell), waits
        toolbar = self._presentation.boolean("Toolbar") if self._presentation else None
        has_skin = variables.get("skin", "").lower() not in ("", "none")
        has_controls = has_skin or (not shell and toolbar is not False)
        play = PlayParameters(
            volume=Wish(0 if flag("muted") else _volume(variables.get("volume", "")), where=where),
            controller=Wish(has_controls or not autoplay or bool(toolbar), where=where),
            fit=Wish(_SCALE_MODES.get(variables.get("scalemode", "").lower(), Fit.DEFAULT), where=where),
            autoplay=Wish(autoplay, where=where),
            repeat=Wish(math.inf if flag("loop", "repeat") else 1.0, where=where),
        )
        note = Reason(
            "13.7", f"The Flash player {quoted(shell)} is not run; its media is played directly.", where
        )
        clip = Clip(spec, self_describing=True, where=where)
        warnings = (note,) if shell else ()
        return MediaRendition(spec.name, where, warnings=warnings, clip=clip, play=play, screen=self._screen())

    def _screen(self) -> ScreenParameters:
        presentation = self._presentation
        if presentation is None:
            return ScreenParameters()
        opacity = Wish(0.0 if presentation.boolean("Transparent") else 1.0, where=presentation.where)
        if presentation.name("Style") != "Windowed":
            return ScreenParameters(opacity=opacity)
        window = presentation.child("Window")
        parts = {key: window.child(key) if window else None for key in ("Width", "Height", "Position")}

        def extent(key: str, default: int) -> int:
            part = parts[key]
            return max((part.integer("Default") if part else None) or default, 1)

        def alignment(key: str, default: float) -> float:
            part = parts["Position"]
            return _ALIGNMENTS.get((part.name(key) if part else None) or "", default)

        floating = Floating(
            size=Wish((extent("Width", 288), extent("Height", 216))),
            position=Wish((alignment("HAlign", 1.0), alignment("VAlign", 0.0))),
            resize=Wish(Resize.FREE),
        )
        kind = Wish(WindowKind.FLOATING, where=presentation.at("Style"))
        return ScreenParameters(kind, opacity=opacity, floating=floating)


def _volume(text: str) -> float:
    """Most shells count from 0 to 1, and some to 100."""
    if not re.fullmatch(r"[0-9]{1,3}\.?[0-9]{0,20}|\.[0-9]{1,20}", text):
        return 100
    level = float(text)
    return round(min(level * 100 if level <= 1 else level, 100), 4)
