"""The state of each group (8.11.4.5), and the visibility that follows from it (8.11.2)."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from ..errors import LayerError
from ..model.files import Reference
from ..model.layers import Configuration, Expression, Layer, Membership, OptionalContent
from ..model.pages import AnnotationChange, SetLayers
from ..text import quoted
from .usage import Factors, recommend

_HIDDEN, _PRINT, _NO_VIEW = 2, 4, 32


@dataclass(frozen=True, slots=True)
class States:
    """A value: each change gives a new one, so a renderer on another thread sees a consistent set."""

    configuration: Configuration
    factors: Factors
    configured: Mapping[Layer, bool]
    manual: Mapping[Layer, bool] = field(default_factory=dict)
    automatic: bool = True
    event: str | None = None
    """Print or Export, while that operation lasts."""
    annotations: Mapping[Reference, AnnotationChange] = field(default_factory=dict)
    on: Mapping[Layer, bool] = field(init=False)

    def __post_init__(self) -> None:
        on, applications = dict(self.configured), self.configuration.applications
        if self.automatic:
            viewing = recommend(applications, "View", self.factors)
            changes = ((layer, state) for layer, state in viewing.items() if layer not in self.manual)
            _set(on, changes, self.configuration)
        on |= self.manual
        if self.event:
            _set(on, recommend(applications, self.event, self.factors).items(), self.configuration)
        object.__setattr__(self, "on", on)

    @classmethod
    def initial(cls, content: OptionalContent, factors: Factors) -> "States":
        default = content.configurations[0]
        return cls(default, factors, dict.fromkeys(content.layers, True)).configure(default)

    def configure(self, configuration: Configuration) -> "States":
        """Apply a configuration, which ends every manual override."""
        base = configuration.base_state
        on = dict(self.on) if base is None else dict.fromkeys(self.configured, base)
        _set(on, configuration.states.items(), configuration)
        if base:  # Where the base state has turned on several of a radio group, the first stays.
            for group in configuration.radio_groups:
                _set(on, [(layer, True) for layer in group if on[layer]][:1], configuration)
        return replace(self, configuration=configuration, configured=on, manual={})

    def turn(self, layer: Layer, on: bool) -> "States":
        """A change that the user makes, which must not move a locked group."""
        changed = self.perform(SetLayers(((layer, on),)))
        for locked in self.configuration.locked:
            if changed.on[locked] != self.on[locked]:
                how = "" if locked is layer else f", which {quoted(layer.name)} would turn off,"
                raise LayerError(f"The layer {quoted(locked.name)}{how} is locked by the document.")
        return changed

    def perform(self, action: SetLayers) -> "States":
        """A SetOCGState action. The document may move its own locked groups."""
        manual = dict(self.manual)
        for layer, state in action.changes:
            on = not manual.get(layer, self.on[layer]) if state is None else state
            if on and action.preserve_radio_groups:
                _set(manual, [(layer, True)], self.configuration)
            manual[layer] = on
        return replace(self, manual=manual)

    def with_annotations(self, changes: Mapping[Reference, AnnotationChange]) -> "States":
        """Each change replaces the one before it for that annotation."""
        return replace(self, annotations={**self.annotations, **changes})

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
        change = self.annotations.get(reference) if reference else None
        if change and change.hidden is not None:
            flags = flags | _HIDDEN if change.hidden else flags & ~(_HIDDEN | _NO_VIEW)
        flagged = flags & _PRINT if self.event == "Print" else not flags & _NO_VIEW
        return bool(flagged) and not flags & _HIDDEN and self.shows(membership)

    def counts(self, layer: Layer) -> bool:
        """Whether the group's intent lets it affect visibility (8.11.2.3)."""
        intents = self.configuration.intents
        return "All" in intents or bool(intents & layer.intents) or bool(intents and "All" in layer.intents)


def _set(
    states: dict[Layer, bool], changes: Iterable[tuple[Layer, bool]], configuration: Configuration
) -> None:
    """Make the changes in order. A group that is turned on turns off the others of its radio groups."""
    for layer, on in changes:
        for group in configuration.radio_groups if on else ():
            if layer in group:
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
