"""A document's optional content, as the host sees and changes it."""

import contextlib
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

from pdfmedia_core.errors import LayerError
from pdfmedia_core.layers.survey import layers_on_page
from pdfmedia_core.model.layers import Configuration, Layer, LayerNode
from pdfmedia_core.model.pages import Annotation
from pdfmedia_core.read.document import DocumentReader
from pdfmedia_core.text import quoted

from .layer_state import LayerState

Named = TypeVar("Named", Layer, Configuration)


class Layers:
    """`Document.layers`. Iterate over it for the groups. Change it on the host's thread only."""

    def __init__(self, reader: DocumentReader, state: LayerState) -> None:
        self._reader, self._state = reader, state
        self._on_page: dict[int, frozenset[Layer]] = {}

    def __iter__(self) -> Iterator[Layer]:
        return iter(self._state.viewed.configured)

    def __len__(self) -> int:
        return len(self._state.viewed.configured)

    @property
    def configurations(self) -> tuple[Configuration, ...]:
        """The default configuration, then the alternates."""
        with self._reader.reading():
            return self._reader.layers.content.configurations

    @property
    def configuration(self) -> Configuration:
        """The one in use."""
        return self._state.viewed.configuration

    def find(self, name: str) -> Layer:
        """The one layer with this name, or LayerError."""
        found = self._named.get(name, ())
        return found[0] if len(found) == 1 else _by_name(name, list(self), "layer")

    def is_on(self, layer: Layer | str) -> bool:
        """Whether a layer, or the one of this name, is on now."""
        return self._state.in_force.on[self._layer(layer)]

    def is_locked(self, layer: Layer | str) -> bool:
        """Whether the configuration keeps the user from switching it."""
        return self._layer(layer) in self.configuration.locked

    def shows(self, annotation: Annotation) -> bool:
        """Whether the annotation is on screen, by its flags and its layers."""
        return self._state.shows(annotation)

    def on_page(self, page: int) -> frozenset[Layer]:
        """The layers that a page uses."""
        if page not in self._on_page:
            self._on_page[page] = layers_on_page(self._reader, page)
        return self._on_page[page]

    def tree(self, visible_pages: Collection[int] | None = None) -> tuple[LayerNode, ...]:
        """What a panel lists. Give the pages on screen, for configurations that list only their layers."""
        if visible_pages is None or not self.configuration.visible_pages_only:
            return self.configuration.order
        return _pruned(self.configuration.order, frozenset[Layer]().union(*map(self.on_page, visible_pages)))

    def set(self, layer: Layer | str, on: bool) -> None:
        """The user's own choice, which usage no longer changes. Raises LayerError where a lock forbids it."""
        self.set_many({layer: on})

    def set_many(self, states: Mapping[Layer, bool] | Mapping[str, bool] | Mapping[Layer | str, bool]) -> None:
        """`set` for each in order, as one change with one event. After a LayerError, nothing has changed."""
        self._state.change(self._state.viewed.turn((self._layer(each), on) for each, on in states.items()))

    def apply(self, configuration: Configuration | str) -> None:
        """Switch to a configuration, and forget the user's choices. The first of `configurations` resets."""
        if isinstance(configuration, str):
            configuration = _by_name(configuration, self.configurations, "configuration")
        self._state.change(self._state.viewed.configure(configuration))

    def set_automatic(self, automatic: bool) -> None:
        """Turn View usage off to see the document as a printer or an importing program would."""
        self._state.change(replace(self._state.viewed, automatic=automatic))

    def set_language(self, language: str) -> None:
        """Layers whose usage depends on the language follow this tag, such as `de-CH`."""
        self._state.set_factors(replace(self._state.viewed.factors, language=language))

    def printing(self) -> contextlib.AbstractContextManager[None]:
        """Inside this context, `is_on` and rendering follow Print usage. Media plays on undisturbed."""
        return self._state.during("Print")

    def exporting(self) -> contextlib.AbstractContextManager[None]:
        """As `printing`, for Export usage."""
        return self._state.during("Export")

    @cached_property
    def _named(self) -> dict[str, list[Layer]]:
        named: dict[str, list[Layer]] = {}
        for layer in self:
            named.setdefault(layer.name, []).append(layer)
        return named

    def _layer(self, layer: Layer | str) -> Layer:
        if not isinstance(layer, str) and layer not in self._state.viewed.configured:
            raise LayerError("The layer belongs to another document.")
        return self.find(layer) if isinstance(layer, str) else layer


def _by_name(name: str, candidates: Collection[Named], kind: str) -> Named:
    found = [each for each in candidates if each.name == name]
    if len(found) > 1:
        raise LayerError(
            f"{len(found)} {kind}s are named {quoted(name)}, so the name alone does not tell which."
        )
    if not found:
        names = [quoted(each.name) for each in candidates if each.name]
        known = ", ".join(names[:12]) + (", …" if len(names) > 12 else "") or "none"
        raise LayerError(f"No {kind} is named {quoted(name)}. The document has {known}.")
    return found[0]


def _pruned(nodes: tuple[LayerNode, ...], used: frozenset[Layer]) -> tuple[LayerNode, ...]:
    kept = (replace(node, children=_pruned(node.children, used)) for node in nodes)
    return tuple(node for node in kept if node.layer in used or node.children)
