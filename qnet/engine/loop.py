"""The event loop, and the rules for when a run ends."""

from math import inf
from typing import cast

from qnet.engine.core.calendar import Actor
from qnet.engine.core.events import Event
from qnet.engine.core.native import unlikely
from qnet.engine.core.signals import let_signals_in
from qnet.engine.counters import Counters
from qnet.engine.stations.short_batches import ShortBatch
from qnet.errors import SimulationError

AT_TIME, WHEN_IDLE, WHEN_EMPTY, AFTER_ONE = range(4)
IDLE_WEIGHT = 20  # failures, shifts and users' events move nobody, so fewer of them prove a stall
LEAST_STALL = 100_000.0


class Loop:
    """Fires events in order, and tells the counters when the warm-up or a slot ends."""

    def __init__(self, counters: Counters, steered: bool, short_batches: list[ShortBatch]) -> None:
        self.short_batches = short_batches  # those further upstream first
        self.counters = counters
        self.traffic = self.counters.traffic
        self.calendar = self.traffic.calendar
        self.steered = steered  # user code may yet end the run, however long it circles
        self.running = False
        self.interruptible = True  # whether an exception now would leave the engine whole
        self.failure: BaseException | None = None
        self.reset()

    def reset(self) -> None:
        self.warmup = self.calendar.warmup if self.calendar.warming else inf  # inf once it is over
        self.progress = self.stalled = 0

    def run_until(self, time: float) -> None:
        """Fire the events before `time`, and leave the clock there."""
        self.run(AT_TIME, time)
        if not self.calendar.halted:
            self.pass_edges(time)
            self.calendar.move_to(time)

    def run_until_idle(self) -> None:
        self.run(WHEN_IDLE, inf)

    def run_until_empty(self) -> None:
        self.run(WHEN_EMPTY, inf)

    def step(self) -> bool:
        """Fire the next event, if there is one."""
        steps = self.calendar.steps
        self.run(AFTER_ONE, inf)
        return self.calendar.steps > steps

    def open_window(self) -> None:
        """Discard all statistics so far."""
        if self.calendar.slots is not None:
            self.calendar.slots.counted_from = self.calendar.now
        self.next_batch()

    def next_batch(self) -> None:
        """Start the statistics afresh. Those who came before still count in their slots."""
        self.calendar.window_start = self.calendar.now
        self.counters.restart()

    def fail(self, error: BaseException) -> None:
        """`error` cut a customer's move short, so any later figure would be wrong."""
        self.calendar.halted = True
        if self.failure is None:
            self.failure = error

    def refuse_after_failure(self) -> None:
        if self.failure is not None:
            raise SimulationError(
                f"this simulation cannot go on: {self.failure!r} broke off an event at time "
                f"{self.calendar.now:g}. Its figures so far can still be read"
            ) from self.failure

    def run(self, ending: int, until: float) -> None:
        if self.running:
            raise SimulationError(
                "run() and step() cannot be called from a hook or an event; "
                "use sim.schedule for what comes later, or sim.terminate to end the run"
            )
        self.running = True
        try:
            self.fire_events(ending, until)
        except BaseException as error:
            if not self.interruptible:
                self.fail(error)
            self.calendar.origin.annotate(error, self.calendar.now)
            raise
        finally:
            self.running = False
            self.interruptible = True
        self.refuse_after_failure()

    def fire_events(self, ending: int, until: float) -> None:
        calendar = self.calendar
        first_step = calendar.steps
        unchecked_until = -inf  # before this, no slot, warm-up or run can end
        while True:
            calendar.tidy()
            time = calendar.heap.top_key()
            if unlikely(time >= unchecked_until or calendar.halted):
                if ending == WHEN_EMPTY and not calendar.halted and self.start_short_batch():
                    continue
                if time >= until or calendar.halted or self.is_over(ending, first_step):
                    break
                self.pass_edges(time)
                if ending == AT_TIME:
                    unchecked_until = min(until, self.next_edge())
            calendar.move_to(time)
            calendar.tick()
            actor = calendar.take_next()
            self.interruptible = type(actor) is Event
            actor._fire()
            self.interruptible = True

    def next_edge(self) -> float:
        """When the warm-up or the current slot ends."""
        slots = self.calendar.slots
        return self.warmup if slots is None else min(self.warmup, slots.end)

    def pass_edges(self, time: float) -> None:
        calendar, slots = self.calendar, self.calendar.slots
        while time >= self.next_edge():
            calendar.move_to(self.next_edge())
            if slots is not None and slots.end <= self.warmup:
                if not calendar.warming:
                    self.counters.close_slot(slots.current)
                slots.advance()
                let_signals_in()
            else:
                calendar.warming = False
                self.warmup = inf
                self.open_window()

    def is_over(self, ending: int, first_step: int) -> bool:
        if ending == AT_TIME:
            return False
        if ending == AFTER_ONE:
            return self.calendar.steps > first_step
        if ending == WHEN_EMPTY and self.traffic.is_empty():
            return True
        self.refuse_endless_circling(ending)
        return self.is_still()

    def is_still(self) -> bool:
        if self.calendar.heap.size > self.calendar.background:
            return False
        # Only failures, shifts and retrials are left. They matter if a customer waits for one.
        for station in self.counters.stations:  # noqa: SIM110 (a C method cannot hold a generator)
            if station.will_resume():
                return False
        return True

    def start_short_batch(self) -> bool:
        for batch in self.short_batches:
            if batch.is_gathering() and (
                batch.cannot_fill(self.calendar) or self.calendar.heap.size == 0 or self.is_still()
            ):
                self.interruptible = False
                batch.start()
                self.interruptible = True
                return True
        return False

    def refuse_endless_circling(self, ending: int) -> None:
        """Not every trap shows in the graph: a shift may always interrupt, or a tie lead back."""
        traffic = self.traffic
        actor = cast(Actor, self.calendar.heap.top())
        progress = traffic.completed
        if traffic.goal == inf:
            progress += traffic.entered + traffic.dropped
        if actor._background:
            hopeful = traffic.is_empty()
        else:  # user code may end the run at any time, but a drained one should simply empty
            hopeful = ending == WHEN_IDLE and (self.steered or type(actor) is Event)
        if hopeful or progress != self.progress:
            self.progress, self.stalled = progress, 0
        self.stalled += IDLE_WEIGHT if actor._background or type(actor) is Event else 1
        bound = max(self.calendar.most_at_once, LEAST_STALL)
        if self.stalled > bound + 1000.0 * (traffic.present if traffic.goal == inf else 0):
            raise SimulationError(
                f"the network can never empty, or the run never end, it seems: by time "
                f"{self.calendar.now:g}, a great many events have brought it no nearer. Look for "
                "a station with no staff left, a service that is always interrupted or a route "
                "that always leads back, or raise limits=qnet.Limits(events_at_once=...)"
            )
