"""What a public object keeps from its users: one object, behind one private name."""

from typing import Protocol, TypeVar

T = TypeVar("T", covariant=True)


class Facade(Protocol[T]):
    @property
    def _internals(self) -> T: ...


def internals(facade: Facade[T]) -> T:
    """The only way from a public object to what lies behind it."""
    return facade._internals  # noqa: SLF001
