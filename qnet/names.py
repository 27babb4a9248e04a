"""Node names: what counts as one, their order, and hints for a mistyped one."""

import difflib
import enum
import types
from collections.abc import Iterable, Mapping
from typing import Any, Final, TypeAlias

import numpy as np

Name: TypeAlias = str | int | tuple["Name", ...]
NameLike: TypeAlias = str | int | np.integer[Any] | tuple["NameLike", ...]

NAME_RULE: Final = "a string, an integer or a tuple of those"


class Exit(enum.Enum):
    """The type of `EXIT`, the destination that leads out of the network."""

    EXIT = "exit"

    def __repr__(self) -> str:
        return "qnet.EXIT"

    __str__ = __repr__


EXIT: Final = Exit.EXIT


def as_name(value: object) -> Name | None:
    """`value` in built-in types, or None if it is no name.

    Look names up through this: as dictionary keys, True and 1.0 would pass for node 1.
    """
    if type(value) is str or type(value) is int:
        return value
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, int | np.integer) and not isinstance(value, bool | np.timedelta64):
        return int(value)
    if isinstance(value, tuple):
        parts: tuple[Any, ...] = tuple(map(as_name, value))
        return None if None in parts else parts
    return None


def name_order(name: Name) -> tuple[int, Any]:
    """A sort key: integers by value, then strings, then tuples."""
    if isinstance(name, tuple):
        return 2, tuple(map(name_order, name))
    return isinstance(name, str), name


def hint(wrong: object, known: Iterable[object]) -> str:
    """The end of an error message: the nearest known name, or else the first few."""
    names = list(known)
    spellings = {str(name).lower(): name for name in names}
    nearest = difflib.get_close_matches(str(wrong).lower(), spellings, n=1, cutoff=0.7)
    if nearest:
        return f"did you mean {spellings[nearest[0]]!r}?"
    if not names:
        return "there are none"
    more = ", ..." if len(names) > 8 else ""
    return f"the choices are {', '.join(map(repr, names[:8]))}{more}"


def no_attribute(
    owner: object, name: str, advice: Mapping[str, str] | None = None
) -> AttributeError:
    """The error for a `__getattr__` to raise. `advice` is for the names that users may try."""
    is_module = isinstance(owner, types.ModuleType)
    what = f"module {vars(owner)['__name__']!r}" if is_module else type(owner).__name__
    text = f"{what} has no attribute {name!r}"
    if name.startswith("_"):  # libraries probe for these all the time
        return AttributeError(text)
    public = vars(owner)["__all__"] if is_module else (n for n in dir(owner) if n[0] != "_")
    return AttributeError(f"{text}; {(advice or {}).get(name) or hint(name, public)}")
