"""The kinds of customer in a run, and each one's figures in the whole network."""

from qnet.engine.core.calendar import Calendar
from qnet.engine.counting.statistics import Level
from qnet.names import Name


class Kind:
    def __init__(self, name: Name | None, index: int, kinds: "Kinds") -> None:
        self.name = name
        self.index = index
        self.kinds = kinds
        self.present = Level(self.kinds.calendar.window_start)
        self.completed = 0
        self.total_sojourn = 0.0


class Kinds:
    """Kinds are numbered in order of first use, since a hook may make up a new one."""

    def __init__(self, calendar: Calendar) -> None:
        self.calendar = calendar
        self.by_name: dict[Name | None, Kind] = {}
        self.names: list[Name | None] = []

    def named(self, name: Name | None) -> Kind:
        if name not in self.by_name:
            self.by_name[name] = Kind(name, len(self.names), self)
            self.names.append(name)
        return self.by_name[name]

    def restart(self) -> None:
        for kind in self.by_name.values():
            kind.present.restart_area(self.calendar.now)
            kind.completed = 0
            kind.total_sojourn = 0.0

    def counts(self) -> list[tuple[float, float, float]]:
        """For each kind: the area under its number present, completions, and their total time."""
        counts: list[tuple[float, float, float]] = []
        for kind in self.by_name.values():
            counts.append(
                (kind.present.area(self.calendar.now), kind.completed, kind.total_sojourn)
            )
        return counts
