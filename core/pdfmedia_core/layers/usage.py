"""Usage application dictionaries (8.11.4.4)."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..model.layers import Layer, UsageApplication
from ..text import language_tag, primary_language


@dataclass(frozen=True, slots=True)
class Factors:
    """What usage depends on."""

    zoom: float = 1.0
    language: str = "en"
    user: str | None = None
    user_title: str | None = None
    organisation: str | None = None


def recommend(applications: Iterable[UsageApplication], event: str, factors: Factors) -> dict[Layer, bool]:
    """The states that an event sets. A group that no category speaks of is left out."""
    states: dict[Layer, bool] = {}
    for application in applications:
        if application.event != event:
            continue
        speaking = _in_language(application.layers, factors.language)
        for layer in application.layers:
            for category in application.categories:
                state = _recommendation(layer, category, factors, speaking)
                if state is not None:
                    states[layer] = states.get(layer, True) and state
    return states


def _recommendation(layer: Layer, category: str, factors: Factors, speaking: set[Layer]) -> bool | None:
    usage = layer.usage
    if category == "Zoom" and usage.zoom:
        return usage.zoom[0] <= factors.zoom < usage.zoom[1]
    if category == "Language" and usage.language is not None:
        return layer in speaking
    if category == "User" and usage.user_type:
        identity = {"Ind": factors.user, "Ttl": factors.user_title, "Org": factors.organisation}
        return identity.get(usage.user_type) in usage.user_names
    return {"View": usage.view, "Print": usage.print, "Export": usage.export}.get(category)


def _in_language(layers: Iterable[Layer], language: str) -> set[Layer]:
    tags = {layer: layer.usage.language for layer in layers if layer.usage.language is not None}
    exact = {layer for layer, tag in tags.items() if language_tag(tag) == language_tag(language)}
    return exact or {
        layer
        for layer, tag in tags.items()
        if layer.usage.language_preferred and primary_language(tag) == primary_language(language)
    }
