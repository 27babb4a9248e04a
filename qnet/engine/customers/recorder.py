"""The rows behind `records` and `activity`, kept only on request."""

from qnet.engine.core.calendar import Calendar
from qnet.engine.core.codes import UNFINISHED
from qnet.engine.counting.table import Table
from qnet.engine.customers.customer import Customer
from qnet.errors import SimulationError

VISIT_COLUMNS = (
    *("customer", "kind", "station", "channel"),
    *("arrived", "started", "finished", "left", "outcome"),
)
SPELL_COLUMNS = ("station", "channel", "state", "start", "end", "customer")

VISIT_CUSTOMER, VISIT_KIND, VISIT_STATION, VISIT_CHANNEL = range(4)
ARRIVED, STARTED, FINISHED, LEFT, OUTCOME = range(4, 9)
SPELL_STATION, SPELL_CHANNEL, STATE, START, END, SPELL_CUSTOMER = range(6)


class Recorder:
    """A row per visit and per spell of a channel, added when it begins and filled in later."""

    def __init__(self, calendar: Calendar, most_rows: float) -> None:
        self.calendar = calendar
        self.most_rows = most_rows
        self.visits = Table(len(VISIT_COLUMNS))
        self.spells = Table(len(SPELL_COLUMNS))

    def reset(self) -> None:
        self.visits.clear()
        self.spells.clear()

    def rows(self) -> int:
        return self.visits.rows + self.spells.rows

    def add_row(self, table: Table) -> int:
        if self.rows() >= self.most_rows:
            raise SimulationError(
                f"over {self.most_rows:,.0f} rows were recorded by time {self.calendar.now:g}; "
                "shorten the run, leave record=True out, or raise limits=qnet.Limits(records=...)"
            )
        return table.add_row()

    def arrive(self, station: int, customer: Customer) -> None:
        row = customer._row = self.add_row(self.visits)
        self.visits.put(row, VISIT_CUSTOMER, customer._id)
        self.visits.put(row, VISIT_KIND, customer._visit_kind)
        self.visits.put(row, VISIT_STATION, station)
        self.visits.put(row, ARRIVED, self.calendar.now)
        self.visits.put(row, OUTCOME, UNFINISHED)

    def start(self, customer: Customer) -> None:
        self.visits.put(customer._row, STARTED, self.calendar.now)

    def assign_channel(self, customer: Customer) -> None:
        self.visits.put(customer._row, VISIT_CHANNEL, customer._channel)

    def finish(self, customer: Customer) -> None:
        self.visits.put(customer._row, FINISHED, self.calendar.now)

    def leave(self, customer: Customer, outcome: int) -> None:
        self.visits.put(customer._row, LEFT, self.calendar.now)
        self.visits.put(customer._row, OUTCOME, outcome)

    def open_spell(self, station: int, channel: int, state: int, customer: Customer | None) -> int:
        row = self.add_row(self.spells)
        self.spells.put(row, SPELL_STATION, station)
        self.spells.put(row, SPELL_CHANNEL, channel)
        self.spells.put(row, STATE, state)
        self.spells.put(row, START, self.calendar.now)
        if customer is not None:
            self.spells.put(row, SPELL_CUSTOMER, customer._id)
        return row

    def close_spell(self, row: int) -> None:
        if row >= 0:  # -1 for one that was never opened
            self.spells.put(row, END, self.calendar.now)
