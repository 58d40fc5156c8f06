"""One JavaScript context with the object model in it. It lives in a confined worker."""

import json
from importlib import resources
from typing import Any

_MODEL = (
    *("run", "looks", "buttons", "fields", "layers", "timers", "text"),
    *("events", "players", "sounds", "richmedia", "document", "main"),
)
"""The files under `model/`. They share one scope, which a document's scripts cannot see."""
_STACK_BYTES = 256 << 10
_OUTCOMES = {"InternalError: interrupted": "time", "InternalError: out of memory": "memory", "null": "memory"}


class QuickJsEngine:
    """Runs a document's scripts in QuickJS, within limits on time and memory."""

    def __init__(self, seconds: float, memory: int) -> None:
        import _quickjs  # The package `quickjs` wraps it, and starts a thread that we would have to confine.

        self._failure, self._seconds, self._memory = _quickjs.JSException, seconds, memory
        self._context = _quickjs.Context()
        self._context.set_max_stack_size(_STACK_BYTES)
        folder = resources.files(__package__) / "model"
        body = "\n".join((folder / f"{name}.js").read_text("utf-8") for name in _MODEL)
        self._model = self._context.eval(f'(function () {{ "use strict"; {body}\nreturn receive; }})()')

    def load(self, document: dict[str, Any]) -> None:
        self._send("load", document)
        self._context.set_time_limit(self._seconds)
        self._context.set_memory_limit(self._context.memory()["malloc_size"] + self._memory)

    def run(self, news: dict[str, Any], tasks: list[dict[str, Any]]) -> list[Any]:
        self._send("hear", news)
        return [self._run(task) for task in tasks]

    def _run(self, task: dict[str, Any]) -> Any:
        try:
            self._send("begin", task)
            if task["kind"] == "library":  # Only a script of its own leaves its `let` and `const` to others.
                self._context.eval(task["source"].replace("\0", " ") + "\n;undefined")
            else:
                self._send("perform", task)
            return self._send("finish", None)
        except self._failure as error:
            problem = str(error).partition("\n")[0] or "An exception."
        outcome = _OUTCOMES.get(problem, "failed")
        if outcome == "memory":  # The model has no room left to undo anything, so the host starts afresh.
            return {"outcome": outcome}
        result = self._send("finish", problem)
        return result if outcome == "failed" else {"outcome": outcome}

    def _send(self, message: str, value: object) -> Any:
        return json.loads(self._model(message, json.dumps(value)))
