"""Reading a page into the model: its annotations, the actions of each trigger, and its media."""

from collections.abc import Callable, Iterable

from ..model.pages import (
    INPUT_TRIGGERS,
    Action,
    Annotation,
    ControlAction,
    Foreign,
    Media,
    MediaKind,
    Operation,
    Page,
    Play,
    Trigger,
    Triggers,
    WorkButton,
    script_of,
)
from .actions import ActionReader, TriggerPlace
from .annotations import AnnotationReader, Placed
from .buttons import responds
from .objects import Node
from .page_tree import PageTree


class PageReader:
    """With `buttons`, every button responds to the pointer. With `scripts`, those that run a script do."""

    def __init__(
        self,
        tree: PageTree,
        annotations: AnnotationReader,
        actions: ActionReader,
        give_way: Callable[[], None],
        *,
        buttons: bool,
        scripts: bool,
    ) -> None:
        self._tree, self._annotations, self._actions, self._give_way = tree, annotations, actions, give_way
        self._works_buttons, self._runs_scripts = buttons, scripts

    def read(self, number: int) -> Page:
        annotations: dict[Annotation, Triggers] = {}
        media: list[Media] = []
        for placed in self._annotations.on_page(number):
            self._give_way()
            triggers = annotations[placed.annotation] = self._triggers(placed)
            media += [placed.media] if placed.media else []
            media += played_by(triggers.values())
        own: dict[Trigger, tuple[Action, ...]] = {}
        if extra := self._tree.page(number).child("AA"):
            for key, trigger in (("O", Trigger.OPEN), ("C", Trigger.CLOSE)):
                own[trigger] = self._actions.chain(extra.child(key), TriggerPlace(number))
        return Page(annotations, own, listed(media + played_by(own.values())))

    def activation(self, node: Node, origin: TriggerPlace) -> tuple[Action, ...]:
        return self._actions.chain(node.child("A"), origin) or ((Foreign(node),) if "Dest" in node.keys else ())

    def _triggers(self, placed: Placed) -> Triggers:
        node, origin = placed.node, TriggerPlace(placed.annotation.page, placed.annotation)
        extra = node.child("AA")
        triggers = dict(placed.triggers)
        if placed.annotation.subtype != "Movie":  # There, A is the activation dictionary.
            clicked = self.activation(node, origin) or self._actions.chain(
                extra.child("U") if extra else None, origin
            )
            triggers[Trigger.ACTIVATE] = triggers.get(Trigger.ACTIVATE, ()) + clicked
            played = (media for media in played_by([clicked]) if media in self._actions.autostarting)
            autostart = (Play(media, resume=True) for media in played)
            triggers[Trigger.OPEN] = (*triggers.get(Trigger.OPEN, ()), *autostart)
        absent = {Trigger.ACTIVATE}
        if placed.annotation.subtype != "Widget":
            absent |= {Trigger.FOCUS, Trigger.BLUR}
        for trigger in Trigger:
            if extra and trigger not in absent:
                triggers[trigger] = triggers.get(trigger, ()) + self._actions.chain(
                    extra.child(trigger.value), origin
                )
        if (self._works_buttons or (self._runs_scripts and _input_runs_script(triggers))) and responds(node):
            triggers[Trigger.ACTIVATE] = (WorkButton(placed.annotation), *triggers[Trigger.ACTIVATE])
        return {trigger: actions for trigger, actions in triggers.items() if actions}


def _input_runs_script(triggers: Triggers) -> bool:
    chains = (triggers.get(each, ()) for each in INPUT_TRIGGERS)
    return any(script_of(action) for chain in chains for action in chain)


def listed(media: Iterable[Media]) -> tuple[Media, ...]:
    """Each once. Animations and then attachments come last, so the rest have the same numbers without them."""
    last = {MediaKind.ANIMATION: 1, MediaKind.ATTACHMENT: 2}
    return tuple(sorted(dict.fromkeys(media), key=lambda each: last.get(each.kind, 0)))


def played_by(chains: Iterable[tuple[Action, ...]]) -> list[Media]:
    found = []
    for action in (action for chain in chains for action in chain):
        if isinstance(action, Play):
            found.append(action.media)
        elif (
            isinstance(action, ControlAction) and action.operation is Operation.SET_SOURCE and action.activates
        ):
            found.append(action.activates)
    return found
