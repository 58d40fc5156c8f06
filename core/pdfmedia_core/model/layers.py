"""Optional content (8.11)."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from .files import Reference


@dataclass(frozen=True, slots=True)
class Usage:
    """Table 102. None stands for an entry that is absent."""

    view: bool | None = None
    print: bool | None = None
    export: bool | None = None
    zoom: tuple[float, float] | None = None
    language: str | None = None
    language_preferred: bool = False
    user_type: str | None = None
    user_names: tuple[str, ...] = ()
    print_subtype: str | None = None
    page_element: str | None = None
    creator: str | None = None
    creator_subtype: str | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Layer:
    """An optional content group (Table 98)."""

    reference: Reference
    name: str
    intents: frozenset[str] = frozenset({"View"})
    usage: Usage = Usage()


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
    layer: Layer | None = None
    children: tuple["LayerNode", ...] = ()


@dataclass(frozen=True, slots=True)
class UsageApplication:
    """Table 103."""

    event: str
    categories: tuple[str, ...]
    layers: tuple[Layer, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Configuration:
    """Table 101, with what it inherits from the default configuration filled in."""

    name: str = ""
    creator: str = ""
    base_state: bool | None = True
    """None leaves the states unchanged."""
    states: Mapping[Layer, bool] = field(default_factory=dict)
    intents: frozenset[str] = frozenset({"View"})
    applications: tuple[UsageApplication, ...] = ()
    order: tuple[LayerNode, ...] = ()
    visible_pages_only: bool = False
    radio_groups: tuple[tuple[Layer, ...], ...] = ()
    locked: frozenset[Layer] = frozenset()


@dataclass(frozen=True, slots=True)
class OptionalContent:
    """Table 100. The default configuration stands first."""

    layers: tuple[Layer, ...] = ()
    configurations: tuple[Configuration, ...] = (Configuration(),)
