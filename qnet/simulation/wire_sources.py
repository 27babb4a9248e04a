"""Builds a replication's sources."""

import functools
import math
from array import array
from collections.abc import Mapping

from qnet.distributions.continuous import Exponential
from qnet.distributions.tabulated import Constant
from qnet.engine.core.stepped_rate import SteppedRate, open_steps
from qnet.engine.flow.base_station import BaseStation
from qnet.engine.flow.movement import Node
from qnet.engine.flow.source import CustomerValues, Source, Thinning
from qnet.engine.stations.saturation import Feeder, SaturatedSource
from qnet.engine.stations.station import Station
from qnet.model.specs import SourceSpec, Steps
from qnet.names import Name
from qnet.simulation.inputs import Inputs

_AT_RATE_ONE = Exponential(rate=1)


class SourceBuilder:
    def __init__(self, inputs: Inputs, stations: Mapping[Name, BaseStation]) -> None:
        self._inputs = inputs
        self._stations = stations
        self._saturated: dict[Name, list[SaturatedSource]] = {}  # by their first station
        self._at_pools: list[SaturatedSource] = []

    def build(self, spec: SourceSpec, route: Node) -> Source:
        name, inputs = spec.name, self._inputs
        kind = inputs.traffic.kinds.named(spec.kind)
        arrivals = spec.times if spec.rates is None else _AT_RATE_ONE
        times = (inputs.values if spec.absolute else inputs.amounts)(arrivals, name, "interarrival")
        if spec.first_station is None:
            source = Source(kind, route, times, spec.absolute, spec.limit)
        else:
            source = SaturatedSource(kind, route, times, False, spec.limit)
            source.feed(self._stations[spec.first_station], self._rivals(spec.first_station))
        source.has_backlog = spec.absolute
        self._add_values(source, spec)
        if spec.rates is not None:
            scale = spec.rate_scale
            scales = None if scale is None else inputs.amounts(scale, name, "rate.scale")
            source.stepped_rate = SteppedRate(*_stepped_rate_of(spec.rates), scales)
        if not (isinstance(spec.batch, Constant) and spec.batch.mean == 1):
            source.batches = inputs.amounts(spec.batch, name, "batch")
        if spec.rate_function is not None:
            callback = inputs.callback(spec.rate_function, name, "rate")
            source.thinning = Thinning(callback, spec.max_rate, inputs.chances(name, "rate"))
        return source

    def _rivals(self, name: Name) -> list[SaturatedSource]:
        if name not in self._saturated:
            station = self._stations[name]
            sources = self._at_pools if self._inputs.model.stations[name].pools else []
            self._saturated[name] = sources
            station.entry_control = Feeder(sources, station.entry_control)
            if isinstance(station, Station):
                station.channels.entry_control = Feeder(sources, station.channels.entry_control)
        return self._saturated[name]

    def _add_values(self, source: Source, spec: SourceSpec) -> None:
        priorities = None
        if isinstance(spec.priority, Constant):
            source.priority = spec.priority.mean
        else:
            priorities = self._inputs.values(spec.priority, spec.name, "priority")
        if priorities or spec.constants or spec.drawn or spec.cycle_at is not None:
            drawn = {
                key: self._inputs.values(distribution, spec.name, f"attributes[{key!r}]")
                for key, distribution in spec.drawn.items()
            }
            cycle_at = None if spec.cycle_at is None else self._stations[spec.cycle_at]
            source.values = CustomerValues(priorities, dict(spec.constants), drawn, cycle_at)


@functools.lru_cache(maxsize=256)
def _stepped_rate_of(rates: Steps) -> tuple["array[float]", float]:
    period = rates.period or math.inf
    return open_steps(rates.times, rates.values, period), period
