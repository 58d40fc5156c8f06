"""Actions and their `Next` chains (12.6)."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import NamedTuple

from .. import limits
from ..model.files import Reference
from ..model.pages import (
    Action,
    Annotation,
    ControlAction,
    Foreign,
    Hide,
    Media,
    MediaKind,
    Operation,
    Play,
    SetLayers,
    Subject,
    with_rendition,
)
from ..model.renditions import MediaRendition, Rendition
from .annotations import AnnotationReader
from .commands import read_command
from .files import FileReader
from .honour import Findings
from .launch import read_launch, read_local_uri
from .layers import LayerReader
from .movies import ACTIVATION_KEYS, activation_entries, read_movie
from .objects import Node, as_list, as_name, as_node, as_number, as_text, first_visit
from .renditions import RenditionReader, refused
from .scripts import only_halts, plays_when_ready, read_settings, with_literals
from .sounds import read_sound

_RENDITION_OPERATIONS = {1: Operation.STOP, 2: Operation.PAUSE, 3: Operation.RESUME}
_MOVIE_OPERATIONS = {"Stop": Operation.STOP, "Pause": Operation.PAUSE, "Resume": Operation.RESUME}
_LAYER_STATES = {"ON": True, "OFF": False, "Toggle": None}


class TriggerPlace(NamedTuple):
    """Where a trigger stands."""

    page: int | None = None
    annotation: Annotation | None = None


class ActionReader:
    def __init__(
        self,
        catalog: Node,
        annotations: AnnotationReader,
        renditions: RenditionReader,
        files: FileReader,
        layers: LayerReader,
        read_text: Callable[[Node, str], str | None],
        strict: bool,
    ) -> None:
        self._annotations, self._renditions, self._files, self._layers = annotations, renditions, files, layers
        self._catalog, self._read_text, self._strict = catalog, read_text, strict
        self._media: dict[Hashable, Media] = {}
        self.played: set[Rendition] = set()
        """The renditions that actions name, as they were before any repair."""
        self.autostarting: set[Media] = set()
        """Launch links that ask to start with their page."""

    def chain(self, first: Node | None, origin: TriggerPlace) -> tuple[Action, ...]:
        """An action and those after it, depth first, each once."""
        actions: list[Action] = []
        stack = [first] if first else []
        seen: set[Reference] = set()
        while stack:
            node = stack.pop()
            if not first_visit(node, seen):
                continue
            if len(actions) >= limits.CHAIN:
                message = (
                    f"The chain of actions is longer than the limit of {limits.CHAIN}; the rest is not run."
                )
                rendition = refused("12.6.2", message, node.where)
                return (
                    *actions,
                    Play(self._annotations.media(MediaKind.RENDITION, rendition, None, origin.page)),
                )
            action = self._one(node, origin) or Foreign(node, self._script(node), origin.page)
            if (
                isinstance(action, Play | ControlAction | Foreign)
                and action.script
                and node.name("S") == "Rendition"
            ):
                action = replace(action, subject=self._subject(node, origin))
            actions.append(action)
            if first_visit(node.get("Next"), seen):
                stack.extend(reversed(node.children("Next")))
        return tuple(actions)

    def _script(self, node: Node) -> str | None:
        return self._read_text(node, "JS")

    def _subject(self, node: Node, origin: TriggerPlace) -> Subject:
        target = self._annotations.find(node.child("AN"), origin.page)
        rendition = self._renditions.read(node.get("R"), node.at("R")) if "R" in node.keys else None
        return Subject(target.annotation if target else origin.annotation, rendition)

    def _one(self, node: Node, origin: TriggerPlace) -> Action | None:
        match node.name("S"):
            case "Rendition":
                return self._rendition(node, origin)
            case "Movie":
                return self._movie(node, origin)
            case "Sound":
                return self._sound(node, origin)
            case "Launch" | "URI":
                return self._launch(node, origin)
            case "RichMediaExecute":
                return self._command(node, origin)
            case "SetOCGState":
                return self._set_layers(node)
            case "Hide":
                return Hide(Foreign(node, page=origin.page))
        return None

    def _shared(self, key: Hashable, make: Callable[[], Media]) -> Media:
        """Actions that play the same thing in the same place share one Media."""
        if key not in self._media:
            self._media[key] = make()
        return self._media[key]

    def _rendition(self, node: Node, origin: TriggerPlace) -> Action | None:
        operation, script = node.integer("OP"), self._script(node)
        target = self._annotations.find(node.child("AN"), origin.page)
        annotation = target.annotation if target else origin.annotation
        if operation in _RENDITION_OPERATIONS:
            return ControlAction(annotation, _RENDITION_OPERATIONS[operation], script=script)
        settings = read_settings(script) if script and not self._strict else None
        may_play = script is None or not (self._strict or only_halts(script))
        lacks_operation = "OP" not in node.keys and "R" in node.keys and may_play
        if operation not in (0, 4) and not lacks_operation:
            return None
        if operation == 4 and "R" not in node.keys:
            return ControlAction(annotation, Operation.RESUME, script=script)
        breaches = ["has no OP"] * lacks_operation + ["names no annotation in AN"] * (target is None)
        stated = self._renditions.read(node.get("R"), node.at("R"))
        self.played.add(stated)

        def make() -> Media:
            rendition = self._mended(stated, breaches, node)
            if settings and isinstance(rendition, MediaRendition):
                rendition = with_literals(rendition, settings, node.at("JS"))
            return self._annotations.media(MediaKind.RENDITION, rendition, annotation, origin.page)

        identity = stated if (child := node.child("R")) and child.reference else node.reference or node
        media = self._shared((identity, annotation or origin.page, repr(settings), *breaches), make)
        plays = plays_when_ready(script) if script and settings else None
        return Play(media, resume=operation == 4, paused=None if plays is None else not plays, script=script)

    def _mended(self, rendition: Rendition, breaches: list[str], action: Node) -> Rendition:
        if not breaches:
            return rendition
        findings, problem = Findings(self._strict), f"The rendition action {' and '.join(breaches)}"
        findings.repair("12.6.4.13", problem, "it plays where its trigger stands", action.where)
        if findings.faults:
            return Rendition(where=action.where, faults=tuple(findings.faults))
        return replace(rendition, warnings=(*rendition.warnings, *findings.warnings))

    def _movie(self, node: Node, origin: TriggerPlace) -> Action | None:
        title = node.text("T")
        target = self._annotations.find(node.child("Annotation"), origin.page)
        if target is None and title is not None:
            target = self._annotations.find_movie(title, origin.page)
        operation = _MOVIE_OPERATIONS.get(node.name("Operation") or "")
        if operation:
            return ControlAction(target.annotation if target else None, operation)
        if target is None or target.media is None or target.annotation.subtype != "Movie":
            rendition = refused("12.6.4.9", "The movie action names no movie annotation.", node.where)
            return Play(self._annotations.media(MediaKind.MOVIE, rendition, None, origin.page))
        media, entries = target.media, activation_entries(target.node, node)
        if node.keys & ACTIVATION_KEYS:
            rendition = read_movie(target.node, entries, self._files)
            media = self._shared(node.reference or node, lambda: with_rendition(media, rendition))
        return Play(media, synchronous=entries.get("Synchronous") is True)

    def _sound(self, node: Node, origin: TriggerPlace) -> Action:
        media = self._shared(
            (node.reference or node, origin.page),
            lambda: self._annotations.media(MediaKind.SOUND, read_sound(node, self._files), None, origin.page),
        )
        synchronous = node.boolean("Synchronous") is True and not node.boolean("Repeat")
        return Play(media, silence_others=not node.boolean("Mix"), synchronous=synchronous)

    def _launch(self, node: Node, origin: TriggerPlace) -> Action | None:
        rect = origin.annotation.rect if origin.annotation else None
        if node.name("S") == "URI":
            launch = read_local_uri(node, self._catalog, rect)
        else:
            launch = read_launch(node, self._files, rect)
        if launch is None:
            return None
        media = self._annotations.media(MediaKind.LAUNCH, launch.rendition, origin.annotation, origin.page)
        if launch.autostart:
            self.autostarting.add(media)
        return Play(media, resume=True, otherwise=Foreign(node) if launch.needs_window else None)

    def _command(self, node: Node, origin: TriggerPlace) -> Action | None:
        target, command = self._annotations.find(node.child("TA"), origin.page), node.child("CMD")
        if target is None or command is None:
            return None
        arguments = [
            each if isinstance(each, bool) else as_text(each) or as_number(each)
            for each in as_list(command.get("A"))
        ]
        return read_command(target, command.text("C") or "", arguments)

    def _set_layers(self, node: Node) -> Action:
        changes, state = [], ""
        for item in as_list(node.get("State")):
            if (name := as_name(item)) is not None:
                state = name
            elif state in _LAYER_STATES and (layer := self._layers.layer(as_node(item))):
                changes.append((layer, _LAYER_STATES[state]))
        return SetLayers(tuple(changes), node.boolean("PreserveRB") is not False)
