"""One station's counts by kind of customer."""

from array import array

from qnet.engine.core.codes import UNFINISHED, WAITING, WAS_LOST
from qnet.engine.core.native import unlikely
from qnet.engine.counting.table import Table
from qnet.engine.customers.customer import Customer

LEDGER_COLUMNS = (
    *("kind", "arrived", "lost", "started", "served"),
    *("total_wait", "total_stay", "queue_area", "presence_area"),
)
# Served visits are by far the most, so they have short rows of their own that stay in the cache.
ROW_KEY, SERVED_VISITS, SERVED_STAY, SERVED_WAIT, SERVED_WIDTH = range(5)
OTHER_VISITS, OTHER_STAY, OTHER_WAIT, OTHER_STARTS, LOSSES, UNSTARTED_STAY, OTHER_WIDTH = range(7)


class KindCounts:
    """A hash table from a kind's number to its counts, since few of many kinds may come here.

    A visit is entered once, when it ends. Visits still open are added when the figures are read,
    and what they had run up before the window is taken off when it opens.
    """

    def __init__(self) -> None:
        self.slots = self.used = 0

    def allot(self, slots: int) -> None:
        self.cells = array("d", [0.0]) * (slots * (SERVED_WIDTH + OTHER_WIDTH))
        self.slots = slots
        self.used = 0

    def slot_of(self, kind: int) -> int:
        if unlikely(self.slots == 0):
            self.allot(2)
        slot = kind & (self.slots - 1)
        while self.cells[slot * SERVED_WIDTH + ROW_KEY] != kind + 1:
            if self.cells[slot * SERVED_WIDTH + ROW_KEY] == 0:
                return self.add_kind(kind, slot)
            slot = (slot + 1) & (self.slots - 1)
        return slot

    def others_at(self, slot: int) -> int:
        return self.slots * SERVED_WIDTH + slot * OTHER_WIDTH

    def add_kind(self, kind: int, slot: int) -> int:
        if 8 * (self.used + 1) <= 7 * self.slots:
            self.used += 1
            self.cells[slot * SERVED_WIDTH + ROW_KEY] = kind + 1
            return slot
        cells, slots = self.cells, self.slots
        self.allot(2 * slots)
        for old in range(slots):
            if cells[old * SERVED_WIDTH + ROW_KEY] != 0:
                new = self.slot_of(int(cells[old * SERVED_WIDTH + ROW_KEY]) - 1)
                for column in range(SERVED_WIDTH):
                    self.cells[new * SERVED_WIDTH + column] = cells[old * SERVED_WIDTH + column]
                others = slots * SERVED_WIDTH + old * OTHER_WIDTH
                for column in range(OTHER_WIDTH):
                    self.cells[self.others_at(new) + column] = cells[others + column]
        return self.slot_of(kind)

    def serve(self, customer: Customer, stay: float) -> None:
        row = self.slot_of(customer._visit_kind) * SERVED_WIDTH
        self.cells[row + SERVED_VISITS] += 1.0
        self.cells[row + SERVED_STAY] += stay
        self.cells[row + SERVED_WAIT] += customer._wait

    def enter(self, customer: Customer, now: float, outcome: int, sign: float) -> None:
        """Enter a visit that ended unserved, or is still open."""
        slot = self.slot_of(customer._visit_kind)
        row, stay = self.others_at(slot), sign * (now - customer._arrived)
        self.cells[row + OTHER_VISITS] += sign
        self.cells[row + OTHER_STAY] += stay
        self.cells[row + LOSSES] += outcome == WAS_LOST
        if outcome == UNFINISHED and customer._state != WAITING:
            self.cells[row + OTHER_STARTS] += sign
            self.cells[row + OTHER_WAIT] += sign * customer._wait
        else:
            self.cells[row + UNSTARTED_STAY] += stay

    def export(self, table: Table, station: int) -> None:
        """Add rows of `LEDGER_COLUMNS`, each followed by the station."""
        for slot in range(self.slots):
            at, others = slot * SERVED_WIDTH, self.others_at(slot)
            if self.cells[at + ROW_KEY] != 0:
                served, stay = self.cells[at + SERVED_VISITS], self.cells[at + SERVED_STAY]
                wait = self.cells[at + SERVED_WAIT] + self.cells[others + OTHER_WAIT]
                row = table.add_row()
                table.put(row, 0, self.cells[at + ROW_KEY] - 1)
                table.put(row, 1, served + self.cells[others + OTHER_VISITS])
                table.put(row, 2, self.cells[others + LOSSES])
                table.put(row, 3, served + self.cells[others + OTHER_STARTS])
                table.put(row, 4, served)
                table.put(row, 5, wait)
                table.put(row, 6, stay)
                table.put(row, 7, wait + self.cells[others + UNSTARTED_STAY])
                table.put(row, 8, stay + self.cells[others + OTHER_STAY])
                table.put(row, 9, station)
