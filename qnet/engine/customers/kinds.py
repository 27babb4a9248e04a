"""The kinds of customer in a run, and each one's figures in the whole network."""

from qnet.engine.core.calendar import Calendar
from qnet.engine.counting.count_rows import CountRows, CountTables
from qnet.engine.counting.moments import add_moments
from qnet.engine.counting.statistics import Level
from qnet.names import Name


class Kind:
    def __init__(self, name: Name | None, index: int, kinds: "Kinds") -> None:
        self.name = name
        self.index = index
        self.kinds = kinds
        self.present = Level(self.kinds.calendar.window_start)
        self.completed = 0
        self.total_sojourn = self.area_before_slot = 0.0


class Kinds:
    """Kinds are numbered in order of first use, since a hook may make up a new one."""

    def __init__(self, calendar: Calendar) -> None:
        self.calendar = calendar
        self.by_name: dict[Name | None, Kind] = {}
        self.names: list[Name | None] = []
        self.areas = CountRows("kind")  # by slot

    def named(self, name: Name | None) -> Kind:
        if name not in self.by_name:
            self.by_name[name] = Kind(name, len(self.names), self)
            self.names.append(name)
        return self.by_name[name]

    def reset(self) -> None:
        for kind in self.by_name.values():
            kind.present.value = 0.0

    def restart(self) -> None:
        self.areas.clear()
        for kind in self.by_name.values():
            kind.present.restart_area(self.calendar.now)
            kind.completed = 0
            kind.total_sojourn = kind.area_before_slot = 0.0

    def close_slot(self, slot: int) -> None:
        for kind in self.by_name.values():
            area = kind.present.area(self.calendar.now)
            self.areas.find(kind.index, slot)
            self.areas.add("presence_area", area - kind.area_before_slot)
            kind.area_before_slot = area

    def write(self, whole: CountTables, by_slot: CountTables) -> None:
        by_slot.copy("network_kinds", 0, self.areas)
        for kind in self.by_name.values():
            rows = whole.new_row("network_kinds", 0)
            rows.put("kind", kind.index)
            rows.add("presence_area", kind.present.area(self.calendar.now))
            add_moments(rows, kind.completed, 0.0, kind.total_sojourn, 0.0)
