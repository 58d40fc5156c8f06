"""The state of each group (8.11.4.5), and the visibility that follows from it (8.11.2)."""

from collections.abc import Mapping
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
        applications = self.configuration.applications
        viewing = recommend(applications, "View", self.factors) if self.automatic else {}
        passing = recommend(applications, self.event, self.factors) if self.event else {}
        object.__setattr__(self, "on", {**self.configured, **viewing, **self.manual, **passing})

    @classmethod
    def initial(cls, content: OptionalContent, factors: Factors) -> "States":
        default = content.configurations[0]
        return cls(default, factors, dict.fromkeys(content.layers, True)).configure(default)

    def configure(self, configuration: Configuration) -> "States":
        """Apply a configuration, which ends every manual override."""
        base = configuration.base_state
        start = {**self.configured, **self.manual} if base is None else dict.fromkeys(self.configured, base)
        return replace(
            self, configuration=configuration, configured={**start, **configuration.states}, manual={}
        )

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
                for group in self.configuration.radio_groups:
                    manual |= dict.fromkeys(group, False) if layer in group else {}
            manual[layer] = on
        return replace(self, manual=manual)

    def shows(self, membership: Membership | None) -> bool:
        if membership is None:
            return True
        values: dict[Membership, bool | None] = {}
        stack = [membership]
        while stack:
            node = stack[-1]
            if isinstance(node, Layer):
                values[node] = self.on[node] if self._counts(node) else None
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

    def _counts(self, layer: Layer) -> bool:
        intents = self.configuration.intents
        return "All" in intents or bool(intents & layer.intents) or bool(intents and "All" in layer.intents)


def _combine(expression: Expression, values: Mapping[Membership, bool | None]) -> bool | None:
    """None stands for no effect: such operands are left out, and an expression of them alone has none."""
    operands = [value for operand in expression.operands if (value := values[operand]) is not None]
    if not operands:
        return None
    if expression.operator == "Not":
        return not operands[0]
    return all(operands) if expression.operator == "And" else any(operands)
