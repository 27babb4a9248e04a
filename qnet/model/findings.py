"""Collects what is wrong with a graph, so that one error can list it all."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from qnet.distributions.base import Distribution
from qnet.distributions.coercion import as_duration, is_distribution, truncation_caution
from qnet.errors import ModelError
from qnet.model.specs import Function
from qnet.model.vocabulary import slip
from qnet.values import choice, shown

T = TypeVar("T")


class Findings:
    def __init__(self) -> None:
        self.problems: list[str] = []
        self.cautions: list[str] = []
        # Reading a signature is slow, and thousands of stations may share one hook.
        self.functions_checked: set[tuple[int, str]] = set()

    def raise_if_any(self) -> None:
        if len(self.problems) == 1:
            raise ModelError(self.problems[0])
        if self.problems:
            heading = f"{len(self.problems)} problems in the network:"
            raise ModelError("\n  ".join([heading, *self.problems]))


class Attributes:
    """Reads the attributes of one node, edge or graph, and notes each problem under `place`."""

    def __init__(self, place: str, data: Mapping[Any, Any], findings: Findings) -> None:
        self.place = place
        self.data = data
        self.findings = findings

    def given(self, key: str) -> bool:
        return self.data.get(key) is not None

    def problem(self, text: str) -> None:
        self.findings.problems.append(f"{self.place}: {text}")

    def look_for_slips(self, owner: str) -> None:
        for key, value in self.data.items():
            found = slip(key, owner) if isinstance(key, str) and value is not None else None
            # On an edge that has its `p`, a `weight` is foreign and no slip.
            if found and not (found.meant == "p" and self.given("p")):
                self.problem(found.text)

    def read(self, key: str, convert: Callable[[str, Any], T], default: T) -> T:
        """The converted value, or `default` if it is left out or wrong."""
        value = self.data.get(key)
        return default if value is None else self.convert(key, value, convert, default)

    def convert(self, label: str, value: Any, convert: Callable[[str, Any], T], default: T) -> T:
        try:
            return convert(label, value)
        except ModelError as error:
            self.problem(str(error))
            return default

    def duration(self, label: str, value: object) -> Distribution:
        """A converter, for `read` and `convert`."""
        duration = as_duration(label, value)
        if caution := truncation_caution(label, duration):
            self.findings.cautions.append(f"{self.place}: {caution}")
        return duration

    def function(self, key: str, arguments: str) -> Function | None:
        """A function that can be called with `arguments`, such as "sim, customer"."""
        if not self.given(key):
            return None
        return self.read(key, lambda label, f: self.checked_function(label, f, arguments), None)

    def checked_function(self, label: str, value: Any, arguments: str) -> Function:
        if (id(value), arguments) not in self.findings.functions_checked:
            require_function(label, value, arguments)
            self.findings.functions_checked.add((id(value), arguments))
        return value  # type: ignore[no-any-return]

    def choice(self, key: str, options: Sequence[str]) -> str:
        """One of `options`; the first if it is left out."""
        if not self.given(key):
            return options[0]
        return self.read(key, lambda label, value: choice(label, value, options), options[0])


def require_function(label: str, value: Any, arguments: str) -> None:
    wanted = f"{label} must be a function f({arguments})"
    if not callable(value) or is_distribution(value):
        raise ModelError(f"{wanted}, not {shown(value)}")
    if inspect.isgeneratorfunction(value) or inspect.iscoroutinefunction(value):
        raise ModelError(f"{wanted} with no yield or async; use sim.schedule for what comes later")
    try:
        signature = inspect.signature(value, follow_wrapped=False)
    except (TypeError, ValueError):
        return  # some built-in functions do not publish one
    try:
        signature.bind(*arguments.split(","))
    except TypeError:
        raise ModelError(f"{wanted}, but it takes {signature}") from None
