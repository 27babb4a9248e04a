"""The engine's objects for one model, which run one replication at a time."""

import math
from typing import Any

import numpy as np

from qnet.distributions.streams import Streams
from qnet.engine.core.calendar import Calendar
from qnet.engine.core.codes import BLOCKED
from qnet.engine.core.origin import Origin
from qnet.engine.core.slots import Slots
from qnet.engine.counters import Counters
from qnet.engine.counting.meters import SojournMeter
from qnet.engine.counting.targets import Targets
from qnet.engine.customers.recorder import SPELL_COLUMNS, VISIT_COLUMNS, Recorder
from qnet.engine.flow.movement import Traffic
from qnet.engine.loop import Loop
from qnet.errors import SimulationError
from qnet.model.specs import Model
from qnet.results.counts import CountCollector
from qnet.simulation import out_of_memory
from qnet.simulation.blocks import BlockSizes, FirstBlocks
from qnet.simulation.inputs import Inputs
from qnet.simulation.overdue import Overdue
from qnet.simulation.settings import Settings
from qnet.simulation.wiring import Wiring
from qnet.sizes import most_slots


class Shared:
    """What the replications `numbers` of one model can share."""

    def __init__(
        self, model: Model, settings: Settings, numbers: range, sizes: BlockSizes | None = None
    ) -> None:
        self.model = model
        self.settings = settings
        sizes = sizes or BlockSizes(model)
        self.blocks = FirstBlocks(settings.seed, settings.antithetic, numbers, sizes)
        self.overdue = Overdue(model)


class Replication:
    """Owns the engine objects, and reads the counts out of them."""

    def __init__(self, sim: object, shared: Shared, number: int) -> None:
        model, settings = self.model, self.settings = shared.model, shared.settings
        self._shared = shared
        limits, slots = settings.limits, None
        if settings.every is not None:
            slots = Slots(settings.every, settings.slots_per_period, most_slots(len(model.roles)))
        self.streams = Streams(settings.seed, number, settings.antithetic)
        origin = Origin(settings.seed, number)
        self.calendar = Calendar(origin, settings.warmup, float(limits.events_at_once), slots)
        no_target = Targets(math.nan, None, [])
        sojourn = SojournMeter(self.calendar, no_target, False, bool(settings.quantiles))
        self.traffic = Traffic(self.calendar, float(limits.customers), sojourn)
        self.recorder = None
        if settings.record:
            self.recorder = Recorder(self.calendar, float(limits.records), _mixes_pools(model))
        self._inputs = Inputs(model, sim, self.traffic, self.streams, shared.blocks)
        nodes = self.nodes = Wiring(self._inputs, self.recorder, settings)
        joins = [join.counts for join in nodes.joins]
        stations = list(nodes.stations.values())
        self.counters = Counters(
            self.traffic, stations, nodes.sinks, joins, nodes.duties, nodes.uses
        )
        self.loop = Loop(self.counters, model.runs_user_code, nodes.short_batches())
        self._parts = [self.traffic, *self._inputs.parts, self.counters, self.loop]
        self._parts += [self.recorder] if self.recorder else []
        self._start()

    def restart(self, number: int) -> None:
        """Become another replication. That is far quicker than wiring one anew."""
        self.clear(number)
        self._start()

    def clear(self, number: int) -> None:
        """Forget the run, which also frees its customers."""
        self.streams.replication = number
        self.calendar.reset(Origin(self.settings.seed, number))
        for part in self._parts:
            part.reset()

    def _start(self) -> None:
        for clock in self.nodes.clocks:
            clock.start()

    def learn_block_sizes(self) -> None:
        for key, stream in self._inputs.streams:
            self._shared.blocks.sizes.learn(key, stream.used())

    @property
    def is_random(self) -> bool:
        return self._shared.blocks.any_random or self.streams.any_opened

    def run_to_end(self, until: float, drain: bool, customers: float) -> None:
        self.traffic.goal = customers
        if self.traffic.completed >= customers:
            return
        if until == math.inf:
            self.loop.run_until_idle()
        else:
            self.loop.run_until(until)
            if not drain:
                return
        if drain and not self.calendar.halted:
            for source in self.nodes.sources:
                source.close()
            self.loop.run_until_empty()
        if not (self.traffic.is_empty() or self.calendar.halted):
            raise self._stuck()

    def write(self, collector: CountCollector, is_last: bool = True, goes_on: bool = False) -> None:
        """`is_last` is false for a batch that another follows. `goes_on` if the run may, too."""
        self.counters.write(collector.whole, collector.by_slot, is_last)
        if is_last and self.traffic.present > 0 and not self.calendar.warming:
            self._shared.overdue.write(
                self.counters, self.calendar.now, self.nodes.names, collector
            )
        if is_last and self.recorder is not None:
            collector.recordings.append(self._recording(self.recorder, goes_on))
        collector.end_run(self.counters.names())

    def explained(self, error: MemoryError) -> MemoryError:
        out_of_memory.release_reserve()
        if isinstance(error, out_of_memory.OutOfMemory):
            return error
        rows = 0 if self.recorder is None else self.recorder.rows()
        items = sum(map(len, self.counters.queues.values()))
        now, events = self.calendar.now, self.calendar.pending()
        found = out_of_memory.explained(now, self.traffic.present, rows, events, items)
        if found is not None:
            self.loop.fail(found)
            self.calendar.origin.annotate(found, now)
        return found or error

    def _recording(self, recorder: Recorder, goes_on: bool) -> dict[str, Any]:
        visits, spells = recorder.visits.so_far(), recorder.spells.so_far()
        if goes_on:
            visits, spells = visits.copy(), spells.copy()
        pool = ("pool",) * recorder.with_pools
        columns = dict(zip(SPELL_COLUMNS + pool, spells.T, strict=True))
        columns["end"][np.isnan(columns["end"])] = self.calendar.now
        if self.model.blockable:  # services that end together may block one another for no time
            real = (columns["state"] != BLOCKED) | (columns["end"] > columns["start"])
            columns = dict(zip(SPELL_COLUMNS + pool, spells[real].T, strict=True))
        return {
            "replication": self.calendar.origin.replication,
            "kinds": tuple(self.traffic.kinds.names),
            "end": self.calendar.now,
            "visits": dict(zip(VISIT_COLUMNS + pool, visits.T, strict=True)),
            "spells": columns,
        }

    def _stuck(self) -> SimulationError:
        places = [
            f"{count} at station {name!r}"
            for name, station in self.nodes.stations.items()
            if (count := station.present + (station.retrials.orbiting if station.retrials else 0))
        ] or ["travelling for ever, or kept by sim.keep"]
        error = SimulationError(
            f"the network can never empty: no event to come moves the customers left "
            f"({', '.join(places[:5])}{', ...' * (len(places) > 5)}). No staff is left, a channel "
            "is stopped for good, a batch never fills, a held channel is never given back "
            "or a service never ends; mend that, or give until= without drain=True"
        )
        self.calendar.origin.annotate(error, self.calendar.now)
        return error


def _mixes_pools(model: Model) -> bool:
    """Whether some station uses channels that are not all of one set."""
    return any(len(each.pools) > (each.staff.pool is not None) for each in model.stations.values())
