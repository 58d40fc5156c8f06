"""Optional content groups, memberships and configurations (8.11)."""

import math
from functools import cached_property

import pikepdf

from .. import limits
from ..model.files import Reference
from ..model.layers import (
    Configuration,
    Expression,
    Layer,
    LayerNode,
    Membership,
    OptionalContent,
    Usage,
    UsageApplication,
)
from .objects import Node, as_array, as_list, as_name, as_node, as_text, first_visit

_STATES: dict[str | None, bool] = {"ON": True, "OFF": False}


class LayerReader:
    def __init__(self, catalog: Node) -> None:
        self._properties = catalog.child("OCProperties")
        self._expressions: dict[Reference, Membership | None] = {}
        self._memberships: dict[Reference | bytes, Membership] = {}
        """So that one dictionary is always the same object, by which drawings know it."""

    @cached_property
    def _layers(self) -> dict[Reference | None, Layer]:
        nodes = self._properties.children("OCGs") if self._properties else []
        return {node.reference: _layer(node, node.reference) for node in nodes if node.reference}

    @cached_property
    def content(self) -> OptionalContent:
        if self._properties is None:
            return OptionalContent()
        node = self._properties.child("D")
        default = self._configuration(node, Configuration()) if node else Configuration()
        others = (self._configuration(each, default) for each in self._properties.children("Configs"))
        return OptionalContent(tuple(self._layers.values()), (default, *others))

    def layer(self, node: Node | None) -> Layer | None:
        """None for a group that OCProperties does not list."""
        return self._layers.get(node.reference) if node else None

    def membership(self, node: Node | None) -> Membership | None:
        """What an `OC` entry or a property list stands for. None has no effect on visibility."""
        if node is None or self._properties is None:
            return None
        if layer := self.layer(node):
            return layer
        if node.name("Type") != "OCMD":
            return None
        key = node.reference or node.object.unparse()
        if key not in self._memberships:
            self._memberships[key] = self._membership(node)
        return self._memberships[key]

    def _membership(self, node: Node) -> Membership:
        if expression := self._expression(node.get("VE"), 0):
            return expression
        policy = node.name("P")
        members = Expression("And" if policy in ("AllOn", "AnyOff") else "Or", self._listed(node.get("OCGs")))
        return Expression("Not", (members,)) if policy in ("AnyOff", "AllOff") else members

    def _listed(self, value: object) -> tuple[Layer, ...]:
        return tuple(layer for item in as_list(value) if (layer := self.layer(as_node(item))))

    def _expression(self, value: object, depth: int) -> Membership | None:
        if not isinstance(value, pikepdf.Array):
            return self.layer(as_node(value))
        if value.is_indirect and value.objgen in self._expressions:
            return self._expressions[value.objgen]
        items = as_list(value)
        operator = as_name(items[0]) if items else None
        if depth >= limits.NESTING or operator not in ("And", "Or", "Not"):
            return None
        if value.is_indirect:
            self._expressions[value.objgen] = None  # This is what a cycle finds.
        operands = tuple(each for item in items[1:] if (each := self._expression(item, depth + 1)))
        if not operands or (operator == "Not" and len(items) != 2):
            return None
        expression = Expression(operator, operands)  # type: ignore[arg-type]
        if value.is_indirect:
            self._expressions[value.objgen] = expression
        return expression

    def _configuration(self, node: Node, default: Configuration) -> Configuration:
        base = {"OFF": False, "Unchanged": None}.get(node.name("BaseState") or "", True)
        # Where a group stands in both arrays, the one that differs from the base state wins.
        arrays = [("OFF", False), ("ON", True)] if base is False else [("ON", True), ("OFF", False)]
        order, radio_groups = as_array(node.get("Order")), as_array(node.get("RBGroups"))
        return Configuration(
            name=node.text("Name") or "",
            creator=node.text("Creator") or "",
            base_state=base,
            states={layer: state for key, state in arrays for layer in self._listed(node.get(key))},
            intents=_intents(node),
            applications=tuple(
                UsageApplication(
                    each.name("Event") or "", _names(each.get("Category")), self._listed(each.get("OCGs"))
                )
                for each in node.children("AS")
            ),
            order=default.order if order is None else self._order(order, set(), 0),
            visible_pages_only=node.name("ListMode") == "VisiblePages",
            radio_groups=default.radio_groups
            if radio_groups is None
            else tuple(map(self._listed, radio_groups)),
            locked=frozenset(self._listed(node.get("Locked"))),
        )

    def _order(self, items: list[object], seen: set[Reference], depth: int) -> tuple[LayerNode, ...]:
        nodes: list[LayerNode] = []
        for item in items:
            if layer := self.layer(as_node(item)):
                nodes.append(LayerNode(layer.name, layer))
            elif depth < limits.NESTING and first_visit(item, seen) and (nested := as_array(item)):
                label, children = as_text(nested[0]), self._order(nested, seen, depth + 1)
                if label is not None:
                    nodes.append(LayerNode(label, None, children))
                elif nodes and nodes[-1].layer and not nodes[-1].children:
                    nodes[-1] = LayerNode(nodes[-1].label, nodes[-1].layer, children)
                else:
                    nodes += children
        return tuple(nodes)


def _names(value: object) -> tuple[str, ...]:
    return tuple(name for item in as_list(value) if (name := as_name(item)))


def _intents(node: Node) -> frozenset[str]:
    value = node.get("Intent")
    return frozenset(_names(value) if isinstance(value, pikepdf.Name | pikepdf.Array) else ("View",))


def _layer(node: Node, reference: Reference) -> Layer:
    usage = node.child("Usage")
    return Layer(reference, node.text("Name") or "", _intents(node), _usage(usage) if usage else Usage())


def _usage(usage: Node) -> Usage:
    def entry(category: str, key: str) -> object:
        node = usage.child(category)
        return node.get(key) if node else None

    zoom = None
    if node := usage.child("Zoom"):
        most = node.number("max")
        zoom = node.number("min") or 0.0, math.inf if most is None else most
    return Usage(
        view=_STATES.get(as_name(entry("View", "ViewState"))),
        print=_STATES.get(as_name(entry("Print", "PrintState"))),
        export=_STATES.get(as_name(entry("Export", "ExportState"))),
        zoom=zoom,
        language=as_text(entry("Language", "Lang")),
        language_preferred=as_name(entry("Language", "Preferred")) == "ON",
        user_type=as_name(entry("User", "Type")),
        user_names=tuple(name for item in as_list(entry("User", "Name")) if (name := as_text(item))),
        print_subtype=as_name(entry("Print", "Subtype")),
        page_element=as_name(entry("PageElement", "Subtype")),
        creator=as_text(entry("CreatorInfo", "Creator")),
        creator_subtype=as_name(entry("CreatorInfo", "Subtype")),
    )
