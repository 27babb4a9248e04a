"""Collects what is wrong with a graph's attributes, so that one error can list it all."""

from collections.abc import Callable, Mapping
from types import MappingProxyType
from typing import Any, TypeAlias, TypeVar

from qnet.distributions.base import Distribution
from qnet.errors import ModelError
from qnet.names import Name

T = TypeVar("T")

# Checks a value, and gives it as a spec holds it. The text is what to call it in an error.
Reader: TypeAlias = Callable[["Attributes", str, Any], T]


class Diagnostics:
    """The errors and warnings of one graph. A warning is where it applies and its text."""

    def __init__(self) -> None:
        self.errors: list[str] = []
        self.warnings: list[tuple[str, str]] = []
        # Reading a signature is slow, and thousands of stations may share one hook.
        self.functions_checked: set[tuple[int, str]] = set()
        # So may they a distribution. Each is held here, so that its id stays its own.
        self.sound_durations: dict[int, Distribution] = {}

    def raise_if_any(self) -> None:
        if len(self.errors) == 1:
            raise ModelError(self.errors[0])
        if self.errors:
            heading = f"{len(self.errors)} problems in the network:"
            raise ModelError("\n  ".join([heading, *self.errors]))


class Attributes:
    """The attributes of one node, edge or graph, which messages call `label`."""

    def __init__(
        self,
        label: str,
        data: Mapping[Any, Any],
        diagnostics: Diagnostics,
        roles: Mapping[Name, str | None] = MappingProxyType({}),
    ) -> None:
        self.roles = roles  # of every node, for the options that name one
        self.label = label
        self.data = data
        self.diagnostics = diagnostics
        self.unreadable: tuple[str, ...] = ()  # the options that have errors

    def given(self, key: str) -> bool:
        return self.data.get(key) is not None

    def error(self, text: str) -> None:
        self.diagnostics.errors.append(f"{self.label}: {text}")

    def warn(self, text: str) -> None:
        self.diagnostics.warnings.append((self.label, text))

    def read(self, reader: Reader[T], label: str, value: Any, otherwise: T) -> T:
        """A part of an option's value. If it is wrong, the error is noted and reading goes on."""
        try:
            return reader(self, label, value)
        except ModelError as error:
            self.error(str(error))
            return otherwise
