"""The part of `Simulation` that needs no network: clock, events, statistics and randomness."""

import math
from collections.abc import Callable, Hashable
from typing import Any, Literal

import numpy as np

from qnet.distributions.base import Distribution
from qnet.distributions.coercion import DistributionLike, as_distribution, is_distribution
from qnet.distributions.streams import MixedStream
from qnet.engine.core.events import Event
from qnet.engine.counting.simulation_base import SimulationBase
from qnet.engine.customers.lines import ordered_line
from qnet.engine.customers.queue_and_resource import Queue, Resource
from qnet.errors import ModelError, SimulationError
from qnet.names import NAME_RULE, Name, NameLike, as_name
from qnet.simulation.replication import Replication
from qnet.values import Number, choice, real, shown, whole_or_infinite

_MOST_CONVERSIONS_KEPT = 64


class EventLayer(SimulationBase):
    def _attach(self, run: Replication) -> None:
        self._run = run
        self.state: dict[Any, Any] = {}  # the user's own, for this replication
        self._share(run.calendar, run.counters.tallies, run.counters.accumulators)
        self._made_with: dict[tuple[str, Hashable], dict[str, object]] = {}
        self._draws: dict[Name, MixedStream] = {}
        self._generators: dict[Name, np.random.Generator] = {}
        self._converted: dict[tuple[int, object], tuple[object, Distribution]] = {}

    @property
    def pending(self) -> int:
        """The number of events to come, the network's own included."""
        return 0 if self._calendar.halted else self._calendar.pending()

    @property
    def seed(self) -> int:
        """The seed that repeats this run, also where none was given."""
        return self._calendar.origin.seed

    @property
    def replication(self) -> int:
        """Which replication of that seed this is, from 0."""
        return self._calendar.origin.replication

    def schedule(self, delay: Number, f: Callable[..., object], *args: Any) -> Event:
        """Call `f(*args)` after `delay`."""
        if not (type(delay) is float and delay >= 0):
            delay = _time("delay", delay)
            if delay < 0:
                raise self._in_the_past(f"delay is {delay:g}")
        return Event(self._calendar, self._calendar.now + delay, _callable(f), args)

    def schedule_at(self, time: Number, f: Callable[..., object], *args: Any) -> Event:
        """Call `f(*args)` at `time`."""
        time = _time("time", time)
        if time < self._calendar.now:
            raise self._in_the_past(f"time is {time!r}")
        return Event(self._calendar, time, _callable(f), args)

    def cancel(self, event: Event) -> bool:
        """Drop an event. Returns False if it had already happened or been cancelled."""
        if not isinstance(event, Event):
            raise SimulationError(f"cancel takes what schedule returned, not {shown(event)}")
        return event._cancel(self._calendar)

    def run(self, until: Number | None = None) -> None:
        """Fire the events before `until`; without it, run until nothing is left to do."""
        time = math.inf if until is None else _time("until", until)
        if time < self._calendar.now:
            raise SimulationError(f"until is {time:g}, in the past: the time is now {self.now:g}")
        try:
            if time == math.inf:
                self._run.loop.run_until_idle()
            else:
                self._run.loop.run_until(time)
        except MemoryError as error:
            raise self._run.explained(error) from None

    def step(self) -> bool:
        """Fire the next event. Returns False if there was none."""
        return self._run.loop.step()

    def terminate(self) -> None:
        """End the run for good, once the current event is over."""
        self._calendar.halted = True

    def clear_stats(self) -> None:
        """Discard all statistics so far, and start them afresh from now."""
        self._run.loop.open_window()

    def queue(
        self,
        name: Hashable,
        discipline: Literal["fifo", "lifo", "priority"] | None = None,
        capacity: Number | None = None,
    ) -> Queue:
        """The queue of that name, made on first use: FIFO and unlimited unless told otherwise."""
        queues = self._run.counters.queues
        if name not in queues:
            label = f"queue {name!r}"
            if as_name(name) in self._run.nodes.stations:
                raise SimulationError(f"{label}: a station has that name; choose another")
            order = "fifo" if discipline is None else discipline
            choice(
                f"{label}: discipline", order, ("fifo", "lifo", "priority"), error=SimulationError
            )
            room = math.inf if capacity is None else capacity
            room = whole_or_infinite(f"{label}: capacity", room, error=SimulationError)
            queues[name] = Queue(name, self._calendar, ordered_line(order, False), room)
            self._made_with["queue", name] = {"discipline": order, "capacity": room}
        elif discipline is not None or capacity is not None:
            self._refuse_change("queue", name, discipline=discipline, capacity=capacity)
        return queues[name]

    def resource(self, name: Hashable, units: Number | None = None) -> Resource:
        """The resource of that name, made on first use: with one unit unless told otherwise."""
        resources = self._run.counters.resources
        if name not in resources:
            resources[name] = Resource(name, self._calendar, 1 if units is None else units)
            self._made_with["resource", name] = {"units": resources[name].units}
        elif units is not None and units != resources[name].units:
            self._refuse_change("resource", name, units=units)
        return resources[name]

    def draw(self, distribution: DistributionLike, stream: NameLike = "default") -> float:
        """One value. The i-th draw on a stream uses the same random number in every model."""
        name = stream if type(stream) is str else _stream_name(stream)
        source = self._draws.get(name)
        if source is None:
            source = self._draws[name] = MixedStream(name, self._run.streams)
        if not isinstance(distribution, Distribution):
            distribution = self._convert("draw: the distribution", distribution, as_distribution)
        value = source.draw(distribution)
        if value != value:
            raise SimulationError(f"stream {name!r}: {distribution!r} drew NaN")
        return value

    def rng(self, stream: NameLike = "default") -> np.random.Generator:
        """A numpy generator of its own for each stream name, seeded by this run."""
        name = stream if type(stream) is str else _stream_name(stream)
        if name not in self._generators:
            self._generators[name] = self._run.streams.generator(("rng", name))
        return self._generators[name]

    def _convert(
        self, label: str, value: object, convert: Callable[[str, Any], Distribution]
    ) -> Distribution:
        # Checking a scipy distribution takes far longer than drawing from it.
        key = id(value), convert
        if key not in self._converted:
            if len(self._converted) == _MOST_CONVERSIONS_KEPT:
                self._converted.clear()
            try:
                self._converted[key] = value, convert(label, value)  # `value` pins the id
            except ModelError as error:
                raise SimulationError(str(error)) from None
        return self._converted[key][1]

    def _refuse_change(self, kind: str, name: Hashable, **asked: object) -> None:
        for key, value in asked.items():
            first = self._made_with[kind, name][key]
            if value is not None and value != first:
                raise SimulationError(
                    f"{kind} {name!r} was made with {key}={first!r}, "
                    f"so it cannot be looked up with {key}={shown(value)}"
                )

    def _in_the_past(self, cause: str) -> SimulationError:
        return SimulationError(
            f"cannot schedule an event in the past: {cause}, and the time is now {self.now!r}"
        )


def _time(label: str, value: object) -> float:
    if type(value) is int and abs(value) < 2**53:
        return float(value)
    if is_distribution(value):
        raise SimulationError(f"{label} must be a number; write sim.draw({shown(value)})")
    return real(label, value, infinite=True, error=SimulationError)


def _callable(f: Callable[..., object]) -> Callable[..., object]:
    if not callable(f):
        raise SimulationError(
            f"an event needs a function, not {shown(f)}; "
            "write sim.schedule(delay, f, x), not sim.schedule(delay, f(x))"
        )
    return f


def _stream_name(stream: object) -> Name:
    name = as_name(stream)
    if name is None:
        raise SimulationError(f"a stream's name must be {NAME_RULE}, not {shown(stream)}")
    return name
