"""What a run of a script gives back."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from pdfmedia_core.model.files import Reference
from pdfmedia_core.model.layers import Layer
from pdfmedia_core.model.renditions import Rendition
from pdfmedia_core.model.scripts import Part
from pdfmedia_core.read.commands import Argument


class Icon(NamedTuple):
    """`name` is its own, or that of the button which has it."""

    name: str
    reference: Reference


class Show(NamedTuple):
    part: Part
    shown: bool


class SetIcon(NamedTuple):
    part: Part
    icon: Icon


class SetButton(NamedTuple):
    """`key` is a field of `ButtonStyle`, or of `ButtonChange`."""

    part: Part
    key: str
    value: Hashable


class SetLayer(NamedTuple):
    layer: Layer
    on: bool


class StartTimer(NamedTuple):
    number: int
    seconds: float
    repeats: bool


class ClearTimer(NamedTuple):
    number: int


class TurnPage(NamedTuple):
    page: int


class Alert(NamedTuple):
    message: str


class OpenPlayer(NamedTuple):
    number: int
    rendition: Rendition
    screen: Part | None
    settings: Mapping[str, object]


class DrivePlayer(NamedTuple):
    """Where the run has left the player: `playing`, `seek`, `stopped`, `visible`, `revealed` and `closed`."""

    number: int
    changes: Mapping[str, object]


class MovePlayer(NamedTuple):
    number: int
    screen: Part


class Activate(NamedTuple):
    part: Part
    active: bool


class Call(NamedTuple):
    part: Part
    name: str
    arguments: Sequence[Argument]


class DriveSound(NamedTuple):
    name: str
    operation: Literal["play", "pause", "stop"]


LookCommand = Show | SetIcon | SetButton | SetLayer
MediaCommand = OpenPlayer | DrivePlayer | MovePlayer | Activate | Call | DriveSound
Command = LookCommand | MediaCommand | StartTimer | ClearTimer | TurnPage | Alert


@dataclass(frozen=True, slots=True)
class Result:
    """Only a run that is done has commands. One has failed if it threw, or needs something that we lack."""

    outcome: Literal["done", "failed", "stopped"]
    problem: str = ""
    commands: Sequence[Command] = ()
