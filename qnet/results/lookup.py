"""`ByName`: the dict in which figures are handed out."""

from collections.abc import Iterable, Mapping
from typing import NoReturn, TypeVar

from qnet.names import hint
from qnet.values import shown

Key = TypeVar("Key")
Value = TypeVar("Value")


class ByName(dict[Key, Value]):
    """A dict that answers an unknown name with a hint. `what` is the word for an entry."""

    def __init__(
        self, items: Mapping[Key, Value] | Iterable[tuple[Key, Value]] = (), what: str = "entry"
    ) -> None:
        super().__init__(items)
        self._what = what

    def __missing__(self, name: object) -> NoReturn:
        raise KeyError(f"no {self._what} is called {shown(name)}; {hint(name, self)}")
