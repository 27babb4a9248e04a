"""The moments of a Poisson process whose rate changes in steps."""

from array import array
from collections.abc import Sequence
from math import inf

from qnet.engine.core.stream import Stream

STEP_START, STEP_END, STEP_RATE, EXPECTED_BEFORE, EXPECTED_AFTER, STEP_COLUMNS = range(6)
JUST_BELOW_ONE = 1 - 2.0**-52


def open_steps(times: Sequence[float], rates: Sequence[float], period: float) -> "array[float]":
    """A row for each step with arrivals. `period` is infinite for a table that does not repeat."""
    rows, expected = array("d"), 0.0
    for start, end, rate in zip(times, [*times[1:], period], rates, strict=True):
        if rate > 0:
            rows.extend([start, end, rate, expected, expected + (end - start) * rate])
            expected += (end - start) * rate
    return rows


class SteppedRate:
    """Maps a process of rate 1 through the inverse of the cumulative rate, which is exact.

    With `scales`, each period's rates are multiplied by the next of them.
    """

    def __init__(self, rows: "array[float]", period: float, scales: Stream | None) -> None:
        self.rows = rows
        self.scales = scales
        self.period = period
        self.expected = rows[len(rows) - STEP_COLUMNS + EXPECTED_AFTER] if rows else 0.0

    def reset(self) -> None:
        self.reached = self.cycles = self.offset = 0.0
        self.row = 0
        self.scale = -1.0  # until it is drawn

    def moment_after(self, gap: float) -> float:
        """The next arrival, given a gap at rate 1. Infinite once the table has ended."""
        if self.scales is None:
            self.reached += gap
        elif not self.advance_scaled(self.scales, gap):
            return inf
        if self.reached >= self.expected:
            if self.period == inf or self.expected == 0:
                return inf
            self.skip_cycles()
        while self.reached >= self.rows[self.row + EXPECTED_AFTER]:
            self.row += STEP_COLUMNS
        row = self.row
        time = (self.reached - self.rows[row + EXPECTED_BEFORE]) / self.rows[row + STEP_RATE]
        time = self.offset + (self.rows[row + STEP_START] + time)
        # Rounding must not carry an arrival into the next step, which may be closed.
        return min(time, (self.offset + self.rows[row + STEP_END]) * JUST_BELOW_ONE)

    def advance_scaled(self, scales: Stream, gap: float) -> bool:
        """Period by period. False if no arrival is to come."""
        while self.expected > 0 and (self.scale >= 0 or scales.has_next()):
            if self.scale < 0:
                self.scale = scales.next()
            room = (self.expected - self.reached) * self.scale if self.scale > 0 else 0.0
            if gap < room:
                self.reached = min(self.reached + gap / self.scale, self.expected * JUST_BELOW_ONE)
                return True
            if self.period == inf:
                break
            gap -= room
            self.cycles += 1
            self.offset = self.cycles * self.period
            self.reached, self.row, self.scale = 0.0, 0, -1.0
        return False

    def skip_cycles(self) -> None:
        rest = self.reached % self.expected
        self.cycles += ((self.reached - rest) / self.expected + 0.5) // 1.0
        self.offset = self.cycles * self.period
        self.reached = rest
        self.row = 0
