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
ARRIVED, STARTED, FINISHED, LEFT, OUTCOME, VISIT_POOL = range(4, 10)
SPELL_STATION, SPELL_CHANNEL, STATE, START, END, SPELL_CUSTOMER, SPELL_POOL = range(7)


class Recorder:
    """A row per visit and per spell of a channel, added when it begins and filled in later."""

    def __init__(self, calendar: Calendar, most_rows: float, with_pools: bool) -> None:
        self.calendar = calendar
        self.most_rows = most_rows
        self.with_pools = with_pools  # in a last column, where a channel's number alone is unclear
        self.visits = Table(len(VISIT_COLUMNS) + with_pools)
        self.spells = Table(len(SPELL_COLUMNS) + with_pools)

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
        self.visits.put(row, ARRIVED, customer._arrived)
        self.visits.put(row, OUTCOME, UNFINISHED)

    def start(self, customer: Customer) -> None:
        self.visits.put(customer._row, STARTED, self.calendar.now)

    def assign_channel(self, customer: Customer, pool: int) -> None:
        self.visits.put(customer._row, VISIT_CHANNEL, customer._channel)
        if self.with_pools and pool >= 0:
            self.visits.put(customer._row, VISIT_POOL, pool)

    def finish(self, customer: Customer) -> None:
        self.visits.put(customer._row, FINISHED, self.calendar.now)

    def leave(self, customer: Customer, outcome: int) -> None:
        self.visits.put(customer._row, LEFT, self.calendar.now)
        self.visits.put(customer._row, OUTCOME, outcome)

    def open_spell(
        self, station: int, channel: int, pool: int, state: int, customer: Customer | None
    ) -> int:
        row = self.add_row(self.spells)
        self.spells.put(row, SPELL_STATION, station)
        self.spells.put(row, SPELL_CHANNEL, channel)
        self.spells.put(row, STATE, state)
        self.spells.put(row, START, self.calendar.now)
        if self.with_pools and pool >= 0:
            self.spells.put(row, SPELL_POOL, pool)
        if customer is not None:
            self.spells.put(row, SPELL_CUSTOMER, customer._id)
        return row

    def close_spell(self, row: int) -> None:
        if row >= 0:  # -1 for one that was never opened
            self.spells.put(row, END, self.calendar.now)
