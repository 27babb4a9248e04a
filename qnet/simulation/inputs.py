"""Makes the streams, callbacks and services that the engine's nodes draw on."""

import math
from collections.abc import Mapping
from typing import Protocol, TypeVar

from qnet.distributions.base import Distribution
from qnet.distributions.continuous import Uniform
from qnet.distributions.streams import Streams
from qnet.engine.core.stream import Stream
from qnet.engine.counting.targets import Targets
from qnet.engine.flow.hooks import Callback
from qnet.engine.flow.movement import Traffic
from qnet.engine.flow.per_customer import PerCustomer
from qnet.engine.flow.services import ComputedService, DrawnService, Service, ServiceByKind
from qnet.model.specs import Function, Model, ServiceSpec
from qnet.names import Name
from qnet.simulation.blocks import FirstBlocks, Key, NodeBlocks

_CHANCE = Uniform(0, 1)


class Resettable(Protocol):
    def reset(self) -> None: ...


Part = TypeVar("Part", bound=Resettable)


class Inputs:
    """A stream is keyed by its node, its purpose and any further `part`, all by name."""

    def __init__(
        self, model: Model, sim: object, traffic: Traffic, streams: Streams, first: FirstBlocks
    ) -> None:
        self.model = model
        self.sim = sim
        self.traffic = traffic
        self.parts: list[Resettable] = []
        self.streams: list[tuple[Key, Stream]] = []
        self._uniforms = streams
        self._first = first

    def kept(self, part: Part) -> Part:
        """Every engine object that changes in a run must pass through here, to be reset."""
        self.parts.append(part)
        return part

    def values(self, distribution: Distribution, node: Name, purpose: str, *part: Name) -> Stream:
        return self._stream(distribution, ("node", node, purpose, *part), -math.inf)

    def amounts(self, distribution: Distribution, node: Name, purpose: str, *part: Name) -> Stream:
        """Durations or counts, which cannot be negative."""
        return self._stream(distribution, ("node", node, purpose, *part), 0.0)

    def chances(self, node: Name, purpose: str, *part: Name) -> Stream:
        return self.amounts(_CHANCE, node, purpose, *part)

    def callback(self, function: Function, node: Name, purpose: str) -> Callback:
        return Callback(f"{purpose} at {self.model.label(node)}", self.traffic, function)

    def targets(self, target: float | Mapping[Name, float] | None) -> Targets:
        if isinstance(target, Mapping):
            return Targets(math.nan, dict(target), self.traffic.kinds.names)
        return Targets(math.nan if target is None else target, None, self.traffic.kinds.names)

    def per_customer(
        self,
        value: Distribution | Mapping[Name, Distribution] | Function,
        node: Name,
        purpose: str,
        otherwise: float,
        lowest: float = 0.0,
    ) -> PerCustomer:
        """`otherwise` is for a kind that a dict leaves out."""
        numbers = PerCustomer(otherwise, lowest)
        if isinstance(value, Distribution):
            numbers.stream = self.amounts(value, node, purpose)
        elif isinstance(value, Mapping):
            numbers.by_kind = {
                kind: self.amounts(each, node, purpose, "kind", kind)
                for kind, each in value.items()
            }
        else:
            numbers.callback, numbers.sim = self.callback(value, node, purpose), self.sim
        return numbers

    def service(self, spec: ServiceSpec | None, station: Name, *part: Name) -> Service:
        if spec is not None and spec.distribution is not None:
            times = again = self.amounts(spec.distribution, station, "service", *part)
            if self._resamples(station) and spec.distribution._independent:
                again = self.amounts(spec.distribution, station, "service", "resampled", *part)
            return DrawnService(times, again)
        if spec is not None and spec.function is not None:
            return ComputedService(self.sim, self.callback(spec.function, station, "service"))
        by_kind = {} if spec is None else spec.by_kind or {}
        services = {k: self.service(each, station, *part, "kind", k) for k, each in by_kind.items()}
        return ServiceByKind(self.model.label(station), services)

    def _stream(self, distribution: Distribution, key: Key, lowest: float) -> Stream:
        blocks = NodeBlocks(self.model, self._uniforms, self._first, distribution, key)
        self.streams.append((key, self.kept(Stream(blocks, lowest))))
        return self.streams[-1][1]

    def _resamples(self, station: Name) -> bool:
        spec = self.model.stations[station]
        rules = [spec.preempt, spec.staff.interrupt] + [b.interrupt for b in spec.breakdowns]
        rules += [rule for staff in spec.pools for rule in (staff.interrupt, staff.preempt)]
        return "resample" in rules
