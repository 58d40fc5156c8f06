"""RichMedia annotations that hold a video or a sound, by itself or behind a Flash shell."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from urllib.parse import unquote, unquote_plus

from .. import content_types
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
from .shells import ShellSettings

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
        reader.play(spec, ShellSettings())
        for spec in reader.assets.values()
        if content_types.names_video_or_sound(spec.name)
    ]
    if not choices:
        choices = [refused("13.7", "The RichMedia annotation holds no video or sound.", annotation.where)]
    rendition = choices[0] if len(choices) == 1 else Selector(where=annotation.where, choices=tuple(choices))
    return RichMedia(rendition, starts_on, stops_on, stop == "XD", reader.waits, reader.with_source)


class _InstanceReader:
    """Makes a rendition of each instance of one annotation, and finds its media among the assets."""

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
        self._first: tuple[FileSpec | None, ShellSettings] = None, ShellSettings()
        """The source and the settings of the first instance that plays."""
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
        flash_vars = (self._read_text(parameters, "FlashVars") if parameters else None) or ""
        named_type = content_types.from_file_name(asset.name)
        if named_type != content_types.FLASH and (named_type or subtype != "Flash"):
            return self.play(asset, ShellSettings(flash_vars=flash_vars))
        shell = ShellSettings(asset.name, flash_vars)
        spec = self._find(shell.source, instance.where) if shell.source else None
        if spec is None:
            message = f"{quoted(asset.name)} is a Flash application that names no video or sound to play."
            return refused("13.7", message, instance.where, "Ask the author for the media as MP4 or MP3.")
        return self.play(spec, shell)

    def with_source(self, source: str) -> Rendition | None:
        first, shell = self._first
        spec = self._find(source, self._where)
        if spec is None:
            return refused(
                "13.7", f"The player is told to play {quoted(source)}, which it does not hold.", self._where
            )
        return None if spec is first else self.play(spec, shell)

    def _find(self, source: str, where: str) -> FileSpec | None:
        for name in (source, unquote(source), unquote_plus(source)):
            last = name.replace("\\", "/").rpartition("/")[2]
            if spec := self.assets.get(name) or next((s for s in self.assets.values() if s.name == last), None):
                return spec
        if re.match(r"[a-z]+(:|%3a)", source, re.IGNORECASE):
            return FileSpec({"F": (source if ":" in source else unquote(source)).encode()}, "URL", where=where)
        spec = FileSpec({"UF": unquote(source).encode()}, where=where)
        return spec if content_types.names_video_or_sound(spec.name) else None

    def play(self, spec: FileSpec, shell: ShellSettings) -> Rendition:
        where = spec.where
        autoplay = not shell.waits or (self._clicked and not shell.states_autoplay)
        if self._first[0] is None:
            self._first, self.waits = (spec, shell), shell.waits
        toolbar = self._presentation.boolean("Toolbar") if self._presentation else None
        has_controls = shell.has_controls or (not shell.name and toolbar is not False) or bool(toolbar)
        play = PlayParameters(
            volume=Wish(shell.volume, where=where),
            controller=Wish(has_controls or not (autoplay or shell.hides_controls), where=where),
            fit=Wish(shell.fit, where=where),
            autoplay=Wish(autoplay, where=where),
            repeat=Wish(shell.repeat, where=where),
        )
        note = Reason(
            "13.7", f"The Flash player {quoted(shell.name)} is not run; its media is played directly.", where
        )
        clip = Clip(spec, self_describing=True, where=where)
        warnings = (note,) if shell.name else ()
        return MediaRendition(spec.name, where, warnings=warnings, clip=clip, play=play, screen=self._screen())

    def _screen(self) -> ScreenParameters:
        presentation = self._presentation
        if presentation is None:
            return ScreenParameters()
        # Producers write `Transparent false` unasked, so it is no wish that a sound should hide the page.
        opacity = Wish(0.0, where=presentation.where) if presentation.boolean("Transparent") else Wish(1.0)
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
