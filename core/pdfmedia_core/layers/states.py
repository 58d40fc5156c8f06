"""The state of each group (8.11.4.5), and the visibility that follows from it (8.11.2)."""

import copy
from collections import ChainMap
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

from ..errors import LayerError
from ..model.files import Reference
from ..model.layers import Configuration, Expression, Layer, Membership, OptionalContent
from ..model.pages import AnnotationChange, SetLayers
from ..text import quoted
from .usage import Factors, recommend

K = TypeVar("K")
V = TypeVar("V")
_RadioGroups = Mapping[Layer, Sequence[tuple[Layer, ...]]]
"""For each layer, the radio groups that it is in."""

_HIDDEN, _PRINT, _NO_VIEW = 2, 4, 32


class PendingHide(NamedTuple):
    """A Hide action whose annotations have not all been found yet."""

    names: Callable[[Reference], bool]
    hidden: bool


class _Lookup(NamedTuple):
    """What lets a few layers change without a look at all the others."""

    places: Mapping[Layer, int]
    radio_groups: _RadioGroups
    advised: Mapping[Layer, bool]


@dataclass(frozen=True, slots=True)
class States:
    """Which layers and annotations are shown. Each change gives a new value, which any thread may read."""

    configuration: Configuration
    factors: Factors
    configured: Mapping[Layer, bool]
    manual: Mapping[Layer, bool] = field(default_factory=dict)
    automatic: bool = True
    event: str | None = None
    """Print or Export, while that operation lasts."""
    annotations: Mapping[Reference, AnnotationChange] = field(default_factory=dict)
    pending: tuple[PendingHide, ...] = ()
    """In order. They count for an annotation of which `annotations` does not say whether it is hidden."""
    on: Mapping[Layer, bool] = field(init=False)
    _lookup: _Lookup = field(init=False, compare=False, repr=False)
    _last_step: tuple[object, Iterable[Layer]] = field(init=False, compare=False, repr=False)
    """The `on` that this one was made from, and the layers in which it may differ."""

    def __post_init__(self) -> None:
        on, applications = dict(self.configured), self.configuration.applications
        advised = recommend(applications, "View", self.factors) if self.automatic else {}
        groups = _radio_groups(self.configuration)
        _set(on, ((layer, state) for layer, state in advised.items() if layer not in self.manual), groups)
        on |= self.manual
        if self.event:
            _set(on, recommend(applications, self.event, self.factors).items(), groups)
        lookup = _Lookup({layer: place for place, layer in enumerate(on)}, groups, advised)
        _assign(self, on=on, _lookup=lookup, _last_step=(None, ()))

    @classmethod
    def initial(cls, content: OptionalContent, factors: Factors) -> "States":
        default = content.configurations[0]
        return cls(default, factors, dict.fromkeys(content.layers, True)).configure(default)

    def configure(self, configuration: Configuration) -> "States":
        """Apply a configuration, which ends every manual override."""
        base = configuration.base_state
        on = dict(self.on) if base is None else dict.fromkeys(self.configured, base)
        _set(on, configuration.states.items(), groups := _radio_groups(configuration))
        if base:  # Where the base state has turned on several of a radio group, the first stays.
            for group in configuration.radio_groups:
                _set(on, [(layer, True) for layer in group if on[layer]][:1], groups)
        return replace(self, configuration=configuration, configured=on, manual={})

    def turn(self, changes: Iterable[tuple[Layer, bool]]) -> "States":
        """Changes that the user makes, which must not move a locked group."""
        action = SetLayers(tuple(changes))
        changed = self.perform(action)
        for locked in (each for each in changed.differences(self) if each in self.configuration.locked):
            how = ""
            if locked not in dict(action.changes):
                rivals = {each for group in self._lookup.radio_groups.get(locked, ()) for each in group}
                cause = next((layer for layer, _ in action.changes if layer in rivals), action.changes[0][0])
                how = f", which {quoted(cause.name)} would turn off,"
            raise LayerError(f"The layer {quoted(locked.name)}{how} is locked by the document.")
        return changed

    def perform(self, action: SetLayers) -> "States":
        """A SetOCGState action. The document may move its own locked groups."""
        changes, (_, groups, advised) = dict[Layer, bool](), self._lookup
        for layer, state in action.changes:
            on = not changes.get(layer, self.manual.get(layer, self.on[layer])) if state is None else state
            _set(changes, [(layer, on)], groups if action.preserve_radio_groups else {})
        manual = _amended(self.manual, changes)
        # Usage that has turned a layer on has turned its rivals off, and the user's choice undoes both.
        if self.event or any(
            advised.get(each) and each in groups and each not in self.manual for each in changes
        ):
            return replace(self, manual=manual)
        return _assign(
            copy.copy(self), manual=manual, on=_amended(self.on, changes), _last_step=(self.on, changes)
        )

    def with_annotations(self, changes: Mapping[Reference, AnnotationChange]) -> "States":
        """Each change replaces the one before it for that annotation."""
        return _assign(copy.copy(self), annotations=_amended(self.annotations, changes))

    def with_pending(self, pending: tuple[PendingHide, ...]) -> "States":
        return _assign(copy.copy(self), pending=pending)

    def differences(self, before: "States") -> tuple[Layer, ...]:
        """The layers whose state is not as it was, in the document's order."""
        origin, touched = self._last_step
        candidates = () if before.on is self.on else touched if before.on is origin else self.on
        moved = (layer for layer in candidates if self.on[layer] != before.on[layer])
        return tuple(sorted(moved, key=self._lookup.places.__getitem__))

    def shows(self, membership: Membership | None) -> bool:
        if membership is None:
            return True
        if isinstance(membership, Layer):
            return self.on[membership] or not self.counts(membership)
        values: dict[Membership, bool | None] = {}
        stack: list[Membership] = [membership]
        while stack:
            node = stack[-1]
            if isinstance(node, Layer):
                values[node] = self.on[node] if self.counts(node) else None
            elif node not in values:
                if waiting := [operand for operand in node.operands if operand not in values]:
                    stack += waiting
                    continue
                values[node] = _combine(node, values)
            stack.pop()
        return values[membership] is not False

    def shows_annotation(self, flags: int, membership: Membership | None, reference: Reference | None) -> bool:
        """Flags count as well as layers (8.11.3.3)."""
        if reference and (hidden := self.is_hidden(reference)) is not None:
            flags = flags | _HIDDEN if hidden else flags & ~(_HIDDEN | _NO_VIEW)
        flagged = flags & _PRINT if self.event == "Print" else not flags & _NO_VIEW
        return bool(flagged) and not flags & _HIDDEN and self.shows(membership)

    def counts(self, layer: Layer) -> bool:
        """Whether the group's intent lets it affect visibility (8.11.2.3)."""
        intents = self.configuration.intents
        return "All" in intents or bool(intents & layer.intents) or bool(intents and "All" in layer.intents)

    def is_hidden(self, reference: Reference) -> bool | None:
        """Whether an action or a script has hidden this annotation or shown it. None if none has."""
        if (change := self.annotations.get(reference)) and change.hidden is not None:
            return change.hidden
        return next((each.hidden for each in reversed(self.pending) if each.names(reference)), None)


def _assign(states: States, **fields: Any) -> States:
    """For a value that nobody else has yet."""
    for name, value in fields.items():
        object.__setattr__(states, name, value)
    return states


def _amended(mapping: Mapping[K, V], changes: Mapping[K, V]) -> Mapping[K, V]:
    """A copy with these changes. It shares the bulk of the original until the changes have piled up."""
    recent, bulk = mapping.maps if isinstance(mapping, ChainMap) else ({}, mapping)
    recent = {**recent, **changes}
    return {**bulk, **recent} if len(recent) ** 2 > len(bulk) else ChainMap(recent, bulk)  # type: ignore[arg-type]


def _radio_groups(configuration: Configuration) -> _RadioGroups:
    groups: dict[Layer, list[tuple[Layer, ...]]] = {}
    for group in configuration.radio_groups:
        for layer in dict.fromkeys(group):
            groups.setdefault(layer, []).append(group)
    return groups


def _set(states: dict[Layer, bool], changes: Iterable[tuple[Layer, bool]], groups: _RadioGroups) -> None:
    """Make the changes in order. A group that is turned on turns off the others of its radio groups."""
    for layer, on in changes:
        for group in groups.get(layer, ()) if on else ():
            states |= dict.fromkeys(group, False)
        states[layer] = on


def _combine(expression: Expression, values: Mapping[Membership, bool | None]) -> bool | None:
    """None stands for no effect: such operands are left out, and an expression of them alone has none."""
    operands = [value for operand in expression.operands if (value := values[operand]) is not None]
    if not operands:
        return None
    if expression.operator == "Not":
        return not operands[0]
    return all(operands) if expression.operator == "And" else any(operands)
