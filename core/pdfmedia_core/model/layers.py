"""Optional content (8.11)."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from .files import Reference


@dataclass(frozen=True, slots=True)
class Usage:
    """Table 102. None stands for an entry that is absent."""

    view: bool | None = None
    """Whether it should be on for viewing."""
    print: bool | None = None
    """Whether it should be on for printing."""
    export: bool | None = None
    """Whether it should be on for export."""
    zoom: tuple[float, float] | None = None
    """The range in which it should be on, where 1 is 100%."""
    language: str | None = None
    """That of its content."""
    language_preferred: bool = False
    """Whether it serves when no layer has exactly the user's language."""
    user_type: str | None = None
    """`Ind`, `Ttl` or `Org`: whether `user_names` are of people, titles or organisations."""
    user_names: tuple[str, ...] = ()
    """Whom it is meant for."""
    print_subtype: str | None = None
    """Such as `Watermark` or `PrintersMarks`."""
    page_element: str | None = None
    """`HF` for a header or footer, `FG`, `BG`, or `L` for a logo."""
    creator: str | None = None
    """The program that made it."""
    creator_subtype: str | None = None
    """The kind of content, such as `Artwork`."""


@dataclass(frozen=True, slots=True, eq=False)
class Layer:
    """An optional content group (Table 98)."""

    reference: Reference
    """Its object's number and generation."""
    name: str
    """Untrusted text, which need not be unique."""
    intents: frozenset[str] = frozenset({"View"})
    """Such as `View` and `Design`."""
    usage: Usage = Usage()
    """What it is meant for."""


@dataclass(frozen=True, slots=True, eq=False)
class Expression:
    """A visibility expression. The four policies of Table 99 are read into this form too."""

    operator: Literal["And", "Or", "Not"]
    operands: tuple["Layer | Expression", ...] = field(repr=False)


Membership = Layer | Expression


@dataclass(frozen=True, slots=True)
class LayerNode:
    """An entry of `Order`: a layer, or a label with none, and what stands under it."""

    label: str
    """Untrusted text."""
    layer: Layer | None = None
    """None for a mere label."""
    children: tuple["LayerNode", ...] = ()
    """What stands under it."""


@dataclass(frozen=True, slots=True)
class UsageApplication:
    """Table 103."""

    event: str
    """`View`, `Print` or `Export`."""
    categories: tuple[str, ...]
    """The entries of each layer's usage that decide."""
    layers: tuple[Layer, ...]
    """Those that it applies to."""


@dataclass(frozen=True, slots=True, eq=False)
class Configuration:
    """Table 101, with what it inherits from the default configuration filled in."""

    name: str = ""
    """For a list of configurations."""
    creator: str = ""
    """The program that made it."""
    base_state: bool | None = True
    """None leaves the states unchanged."""
    states: Mapping[Layer, bool] = field(default_factory=dict)
    """`ON` and `OFF`, which apply after `base_state`."""
    intents: frozenset[str] = frozenset({"View"})
    """Only layers with one of these intents affect what is shown."""
    applications: tuple[UsageApplication, ...] = ()
    """`AS`: which layers follow their usage, and when."""
    order: tuple[LayerNode, ...] = ()
    """The tree for a panel of layers."""
    visible_pages_only: bool = False
    """Whether the panel lists only the layers of the pages in view."""
    radio_groups: tuple[tuple[Layer, ...], ...] = ()
    """In each, at most one layer is on."""
    locked: frozenset[Layer] = frozenset()
    """The layers that the user may not switch."""


@dataclass(frozen=True, slots=True)
class OptionalContent:
    """Table 100. The default configuration stands first."""

    layers: tuple[Layer, ...] = ()
    configurations: tuple[Configuration, ...] = (Configuration(),)
