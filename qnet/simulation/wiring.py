"""Builds the engine objects of one replication from a checked model."""

import functools
import math

from qnet.distributions.base import Distribution
from qnet.distributions.streams import Streams
from qnet.distributions.tabulated import Constant, Discrete
from qnet.engine.breakdown import FailureClock
from qnet.engine.hooks import Hook, ServiceFunction
from qnet.engine.lines import LINES
from qnet.engine.recorder import Recorder
from qnet.engine.routing import FixedRoute, RandomRoute, Route
from qnet.engine.source import Profile, Source
from qnet.engine.station import Station
from qnet.engine.statistics import Tally
from qnet.engine.stream import Stream
from qnet.engine.traffic import Node, Sink, Traffic
from qnet.model.specs import Model, SourceSpec, StationSpec
from qnet.names import Exit, Name


class Wiring:
    """The nodes of one replication, joined up and with their first events scheduled."""

    def __init__(
        self,
        model: Model,
        sim: object,
        traffic: Traffic,
        streams: Streams,
        recorder: Recorder | None,
    ) -> None:
        self._model = model
        self._sim = sim
        self._traffic = traffic
        self._streams = streams
        self.stations = {
            name: Station(
                name, index, traffic, LINES[s.discipline](), s.capacity, s.channels, recorder
            )
            for index, (name, s) in enumerate(model.stations.items())
        }
        self.sinks = {name: Tally(name, traffic.calendar) for name in model.sinks}
        self._nodes: dict[Name, Node] = dict(self.stations)
        self._nodes.update((name, Sink(traffic, tally)) for name, tally in self.sinks.items())
        self.sources: list[Source] = []
        for name in model.routes:  # in name order, which settles the first ties
            if name in model.sources:
                self._start_source(model.sources[name])
            else:
                self._equip_station(model.stations[name])

    def _start_source(self, spec: SourceSpec) -> None:
        name = spec.name
        fixed = isinstance(spec.priority, Constant)
        profile = Profile(
            name,
            spec.priority.mean if fixed else 0.0,
            None if fixed else self._values(spec.priority, name, "priority"),
            dict(spec.constants),
            {
                key: self._values(distribution, name, f"attributes[{key!r}]")
                for key, distribution in spec.drawn.items()
            },
        )
        times = self._durations(spec.times, name, "interarrival")
        route = self._route(name)
        source = Source(self._traffic, profile, route, times, spec.absolute, spec.batch, spec.limit)
        source.schedule_next()
        self.sources.append(source)

    def _equip_station(self, spec: StationSpec) -> None:
        name, station = spec.name, self.stations[spec.name]
        station.route = self._route(name)
        if spec.service is not None:
            station.services = self._durations(spec.service, name, "service")
        if spec.service_function is not None:
            place = f"the service function of station {name!r}"
            function = ServiceFunction(place, self._sim, self._traffic, spec.service_function)
            station.service_function = function
        for hook, functions in spec.hooks.items():
            place = f"{hook} at station {name!r}"
            setattr(
                station, hook, Hook(place, self._sim, self._traffic, name, functions, self._nodes)
            )
        for position, breakdown in enumerate(spec.breakdowns):
            for number in range(int(spec.channels)):
                up = self._durations(breakdown.up, name, "breakdown.up", position, number)
                repair = self._durations(
                    breakdown.repair, name, "breakdown.repair", position, number
                )
                channel = station.channels.numbered(number)
                FailureClock(station.channels, channel, up, repair).schedule_failure()

    def _route(self, name: Name) -> Route:
        branches = [branch for branch in self._model.routes[name] if branch.p > 0]
        targets = [
            self._traffic.exit if isinstance(target, Exit) else self._nodes[target]
            for target, _ in branches
        ]
        if len(targets) == 1:
            return FixedRoute(targets[0])
        positions = _positions(tuple(branch.p for branch in branches))
        return RandomRoute(targets, self._values(positions, name, "routing"))

    def _durations(
        self, distribution: Distribution, node: Name, purpose: str, *part: int
    ) -> Stream:
        return self._values(distribution, node, purpose, *part, lowest=0.0)

    def _values(
        self,
        distribution: Distribution,
        node: Name,
        purpose: str,
        *part: int,
        lowest: float = -math.inf,
    ) -> Stream:
        role = "source" if node in self._model.sources else "station"
        sampler = self._streams.sampler(distribution, ("node", node, purpose, *part))
        return Stream(f"{role} {node!r}: {purpose}", sampler, lowest)


@functools.lru_cache(maxsize=4096)
def _positions(probabilities: tuple[float, ...]) -> Discrete:
    return Discrete(range(len(probabilities)), probabilities)
