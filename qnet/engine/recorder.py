"""The rows behind `records` and `activity`, kept only on request."""

from array import array
from math import nan

import numpy as np

from qnet.checks import Floats
from qnet.engine.calendar import Calendar
from qnet.engine.codes import OUTCOMES, SPELLS
from qnet.engine.customer import Customer
from qnet.errors import SimulationError
from qnet.names import Name

VISIT_COLUMNS = (
    *("customer", "kind", "station", "channel"),
    *("arrived", "started", "finished", "left", "outcome"),
)
SPELL_COLUMNS = ("station", "channel", "state", "start", "end", "customer")

VISIT_CUSTOMER, VISIT_KIND, VISIT_STATION, VISIT_CHANNEL = range(4)
ARRIVED, STARTED, FINISHED, LEFT, OUTCOME = range(4, 9)
SPELL_STATION, SPELL_CHANNEL, STATE, START, END, SPELL_CUSTOMER = range(6)
UNFINISHED, WAS_SERVED, WAS_LOST = map(OUTCOMES.index, ("unfinished", "served", "lost"))
BUSY, STOPPED = map(SPELLS.index, ("busy", "stopped"))


class Table:
    """Rows of floats in one growing buffer. A cell is NaN until it is set."""

    def __init__(self, columns: tuple[str, ...]) -> None:
        self.columns = columns
        self.width = len(columns)
        self.rows = 0
        self.cells = array("d", [nan]) * (64 * self.width)

    def add_row(self) -> int:
        used = self.rows * self.width
        if used == len(self.cells):
            cells = array("d", [nan]) * (2 * used)
            cells[:used] = self.cells[:used]
            self.cells = cells
        self.rows += 1
        return self.rows - 1

    def put(self, row: int, column: int, value: float) -> None:
        self.cells[row * self.width + column] = value

    def copy_columns(self) -> dict[str, Floats]:
        grid = np.asarray(self.cells).reshape(-1, self.width)[: self.rows]
        return dict(zip(self.columns, grid.T.copy(), strict=True))


class Recorder:
    """A row per visit and per spell of a channel, added when it begins and filled in later."""

    def __init__(self, calendar: Calendar, most_rows: float) -> None:
        self.calendar = calendar
        self.most_rows = most_rows
        self.visits = Table(VISIT_COLUMNS)
        self.spells = Table(SPELL_COLUMNS)
        self.kinds: dict[Name | None, int] = {}

    def add_row(self, table: Table) -> int:
        if self.visits.rows + self.spells.rows >= self.most_rows:
            raise SimulationError(
                f"over {self.most_rows:,.0f} rows were recorded by time {self.calendar.now:g}; "
                "shorten the run, leave record=True out, or raise limits=qnet.Limits(records=...)"
            )
        return table.add_row()

    def arrive(self, station: int, customer: Customer) -> None:
        row = customer._row = self.add_row(self.visits)
        self.visits.put(row, VISIT_CUSTOMER, customer._id)
        self.visits.put(row, VISIT_KIND, self.kinds.setdefault(customer._kind, len(self.kinds)))
        self.visits.put(row, VISIT_STATION, station)
        self.visits.put(row, ARRIVED, self.calendar.now)
        self.visits.put(row, OUTCOME, UNFINISHED)

    def start(self, station: int, customer: Customer) -> int:
        """Returns the row of the channel's busy spell."""
        self.visits.put(customer._row, VISIT_CHANNEL, customer._channel)
        self.visits.put(customer._row, STARTED, self.calendar.now)
        spell = self.open_spell(station, customer._channel, BUSY)
        self.spells.put(spell, SPELL_CUSTOMER, customer._id)
        return spell

    def finish(self, customer: Customer, spell: int) -> None:
        self.close_spell(spell)
        self.visits.put(customer._row, FINISHED, self.calendar.now)
        self.leave(customer, WAS_SERVED)

    def lose(self, customer: Customer) -> None:
        self.leave(customer, WAS_LOST)

    def leave(self, customer: Customer, outcome: int) -> None:
        self.visits.put(customer._row, LEFT, self.calendar.now)
        self.visits.put(customer._row, OUTCOME, outcome)

    def stop(self, station: int, channel: int) -> int:
        return self.open_spell(station, channel, STOPPED)

    def open_spell(self, station: int, channel: int, state: int) -> int:
        row = self.add_row(self.spells)
        self.spells.put(row, SPELL_STATION, station)
        self.spells.put(row, SPELL_CHANNEL, channel)
        self.spells.put(row, STATE, state)
        self.spells.put(row, START, self.calendar.now)
        return row

    def close_spell(self, row: int) -> None:
        if row >= 0:  # -1 if the limit on rows refused to open it
            self.spells.put(row, END, self.calendar.now)
