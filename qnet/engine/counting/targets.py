"""The time that a service level measures against."""

from math import nan

from qnet.names import Name


class Targets:
    """One for all, or one for each kind in `by_name`. NaN stands for none."""

    def __init__(
        self, single: float, by_name: dict[Name, float] | None, kinds: list[Name | None]
    ) -> None:
        self.single = single
        self.by_name = by_name
        self.kinds = kinds  # by number; the list grows as a run meets new ones

    def of(self, kind: int) -> float:
        if self.by_name is None:
            return self.single
        return self.by_name.get(self.kinds[kind], nan)  # type: ignore[arg-type]
