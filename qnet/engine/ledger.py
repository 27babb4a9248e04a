"""One station's counts by kind of customer."""

from array import array

from qnet.engine.codes import UNFINISHED, WAITING, WAS_LOST, WAS_SERVED
from qnet.engine.customer import Customer
from qnet.engine.table import Table

LEDGER_COLUMNS = (
    *("kind", "arrived", "lost", "started", "served"),
    *("total_wait", "total_stay", "queue_area", "presence_area"),
)
LEDGER_WIDTH = len(LEDGER_COLUMNS)


class Ledger:
    """A hash table from a kind's number to its row, since few of many kinds may come here.

    A visit is entered once, when it ends. Visits still open are added when the figures are read,
    and what they had run up before the window is taken off when it opens.
    """

    def __init__(self) -> None:
        self.clear(2)

    def clear(self, slots: int) -> None:
        self.cells = array("d", [0.0]) * (slots * LEDGER_WIDTH)  # a row starts with its kind + 1
        self.slots = slots
        self.used = 0

    def row_of(self, kind: int) -> int:
        slot = kind & (self.slots - 1)
        while self.cells[slot * LEDGER_WIDTH] != kind + 1:
            if self.cells[slot * LEDGER_WIDTH] == 0:
                return self.add_row(kind, slot)
            slot = (slot + 1) & (self.slots - 1)
        return slot * LEDGER_WIDTH

    def add_row(self, kind: int, slot: int) -> int:
        if 4 * (self.used + 1) <= 3 * self.slots:
            self.used += 1
            self.cells[slot * LEDGER_WIDTH] = kind + 1
            return slot * LEDGER_WIDTH
        cells, slots = self.cells, self.slots
        self.clear(2 * slots)
        for position in range(slots):
            old = position * LEDGER_WIDTH
            if cells[old] != 0:
                new = self.row_of(int(cells[old]) - 1)
                for column in range(1, LEDGER_WIDTH):
                    self.cells[new + column] = cells[old + column]
        return self.row_of(kind)

    def enter(self, customer: Customer, now: float, outcome: int, sign: float) -> None:
        row = self.row_of(customer._visit_kind)
        stay = sign * (now - customer._arrived)
        self.cells[row + 1] += sign
        self.cells[row + 8] += stay
        if outcome == WAS_SERVED or (outcome == UNFINISHED and customer._state != WAITING):
            self.cells[row + 3] += sign
            self.cells[row + 5] += sign * customer._wait
            self.cells[row + 7] += sign * customer._wait
        else:
            self.cells[row + 7] += stay
        if outcome == WAS_SERVED:
            self.cells[row + 4] += sign
            self.cells[row + 6] += stay
        elif outcome == WAS_LOST:
            self.cells[row + 2] += sign

    def export(self, table: Table, station: int) -> None:
        """Add rows of `LEDGER_COLUMNS`, each followed by the station."""
        for position in range(self.slots):
            start = position * LEDGER_WIDTH
            if self.cells[start] != 0:
                row = table.add_row()
                table.put(row, 0, self.cells[start] - 1)
                for column in range(1, LEDGER_WIDTH):
                    table.put(row, column, self.cells[start + column])
                table.put(row, LEDGER_WIDTH, station)
