"""One station's counts by kind of customer."""

from array import array

from qnet.engine.codes import UNFINISHED, WAITING, WAS_LOST
from qnet.engine.customer import Customer
from qnet.engine.table import Table

LEDGER_COLUMNS = (
    *("kind", "arrived", "lost", "started", "served"),
    *("total_wait", "total_stay", "queue_area", "presence_area"),
)
# What a row holds after its kind. A served visit touches only the first three.
SERVED_VISITS, SERVED_STAY, SERVED_WAIT, OTHER_VISITS, OTHER_STAY, OTHER_WAIT = range(1, 7)
OTHER_STARTS, LOST_VISITS, UNSTARTED_STAY, LEDGER_WIDTH = range(7, 11)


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

    def serve(self, customer: Customer, stay: float) -> None:
        """Enter a served visit. `export` adds it to the columns that follow from these."""
        row = self.row_of(customer._visit_kind)
        self.cells[row + SERVED_VISITS] += 1.0
        self.cells[row + SERVED_STAY] += stay
        self.cells[row + SERVED_WAIT] += customer._wait

    def enter(self, customer: Customer, now: float, outcome: int, sign: float) -> None:
        """Enter a visit that ended unserved, or is still open."""
        row = self.row_of(customer._visit_kind)
        stay = sign * (now - customer._arrived)
        self.cells[row + OTHER_VISITS] += sign
        self.cells[row + OTHER_STAY] += stay
        self.cells[row + LOST_VISITS] += outcome == WAS_LOST
        if outcome == UNFINISHED and customer._state != WAITING:
            self.cells[row + OTHER_STARTS] += sign
            self.cells[row + OTHER_WAIT] += sign * customer._wait
        else:
            self.cells[row + UNSTARTED_STAY] += stay

    def export(self, table: Table, station: int) -> None:
        """Add rows of `LEDGER_COLUMNS`, each followed by the station."""
        cells = self.cells
        for position in range(self.slots):
            at = position * LEDGER_WIDTH
            if cells[at] != 0:
                served, stay = cells[at + SERVED_VISITS], cells[at + SERVED_STAY]
                wait = cells[at + SERVED_WAIT] + cells[at + OTHER_WAIT]
                row = table.add_row()
                table.put(row, 0, cells[at] - 1)
                table.put(row, 1, served + cells[at + OTHER_VISITS])
                table.put(row, 2, cells[at + LOST_VISITS])
                table.put(row, 3, served + cells[at + OTHER_STARTS])
                table.put(row, 4, served)
                table.put(row, 5, wait)
                table.put(row, 6, stay)
                table.put(row, 7, wait + cells[at + UNSTARTED_STAY])
                table.put(row, 8, stay + cells[at + OTHER_STAY])
                table.put(row, 9, station)
