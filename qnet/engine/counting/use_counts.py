"""How channels spend their time, where a station does more with them than serve."""

from qnet.engine.core.calendar import Calendar
from qnet.engine.core.codes import BLOCKED, BUSY, CHANGEOVER, HELD, REPAIR, SPELLS, WRAP_UP
from qnet.engine.counting.count_rows import CountRows, CountTables
from qnet.engine.counting.meters import Duty
from qnet.engine.counting.statistics import Level


class DutyCounts:
    """The schedule of a pool, as a row of the table `name`."""

    def __init__(self, duty: Duty, name: str, member: int) -> None:
        self.duty = duty
        self.name = name
        self.member = member
        self.by_slot = CountRows()

    def restart(self, now: float) -> None:
        self.duty.restart(now)
        self.by_slot.clear()

    def close_slot(self, now: float, slot: int) -> None:
        self.by_slot.find(0, slot)
        self.duty.write(self.by_slot, now)

    def write(self, now: float, whole: CountTables, by_slot: CountTables) -> None:
        self.duty.write(whole.new_row(self.name, self.member), now)
        by_slot.copy(self.name, self.member, self.by_slot)


class UseCounts:
    """One station's use of one set of channels. `pool` is its number, or -1 for the station's."""

    def __init__(self, calendar: Calendar, station: int, pool: int, is_own: bool) -> None:
        self.calendar = calendar
        self.station = station
        self.pool = pool
        self.is_own = is_own  # or else the station needs them besides its own
        self.levels = [Level() for _ in SPELLS]
        self.times = CountRows("pool")  # by slot, as `served_by_slot` is
        self.served_by_slot = CountRows("pool")
        self.served = 0

    def reset(self) -> None:
        for level in self.levels:
            level.value = 0.0

    def change(self, phase: int, step: float) -> None:
        level: Level = self.levels[phase]
        level.change(self.calendar.now, step)

    def count_served(self, arrived: float) -> None:
        self.served += 1
        slots = self.calendar.slots
        if slots is not None and arrived >= slots.counted_from:
            self.served_by_slot.find(max(self.pool, 0), slots.holding(arrived))
            self.served_by_slot.add("served", 1.0)

    def restart(self, now: float) -> None:
        self.served = 0
        self.times.clear()
        self.served_by_slot.clear()
        for level in self.levels:
            level.restart_area(now)

    def close_slot(self, now: float, slot: int) -> None:
        self.times.find(max(self.pool, 0), slot)
        self.write_times(self.times, now)

    def write(self, now: float, whole: CountTables, by_slot: CountTables) -> None:
        if self.is_own:
            self.write_times(whole.new_row("station_use", self.station), now)
            by_slot.copy("station_use", self.station, self.times)
        if self.pool >= 0:
            self.write_times(whole.new_row("pool_use", self.pool), now)
            by_slot.copy("pool_use", self.pool, self.times)
            rows = whole.new_row("station_pools", self.station)
            rows.put("pool", self.pool)
            rows.add("served", self.served)
            self.write_times(rows, now)
            by_slot.copy("station_pools", self.station, self.times)
            by_slot.copy("station_pools_served", self.station, self.served_by_slot)

    def area(self, phase: int, now: float) -> float:
        level: Level = self.levels[phase]
        return level.area(now)

    def write_times(self, rows: CountRows, now: float) -> None:
        changeover, wrap_up = self.area(CHANGEOVER, now), self.area(WRAP_UP, now)
        working, held = self.area(BUSY, now) + self.area(REPAIR, now), self.area(HELD, now)
        rows.add_total("busy_area", working + changeover + wrap_up + held)
        rows.add_total("changeover_area", changeover)
        rows.add_total("wrap_up_area", wrap_up)
        rows.add_total("held_area", held)
        rows.add_total("blocked_channel_area", self.area(BLOCKED, now))
