"""The state of one replication, behind the `Simulation` that users hold."""

import math
from collections.abc import Hashable
from typing import Any

import numpy as np

from qnet.distributions.streams import MirroredStreams, Streams
from qnet.engine.core.calendar import Calendar
from qnet.engine.core.codes import BLOCKED
from qnet.engine.core.origin import Origin
from qnet.engine.counting.histogram import Histogram
from qnet.engine.counting.meters import SojournMeter
from qnet.engine.counting.statistics import Accumulator, Tally
from qnet.engine.counting.table import Table
from qnet.engine.customers.kind_counts import LEDGER_COLUMNS
from qnet.engine.customers.queue_and_resource import Queue, Resource
from qnet.engine.customers.recorder import SPELL_COLUMNS, VISIT_COLUMNS, Recorder
from qnet.engine.flow.movement import Traffic
from qnet.engine.loop import Loop
from qnet.errors import SimulationError
from qnet.model.specs import Model
from qnet.results.counts import RunCounts, Totals
from qnet.simulation.blocks import BlockSizes
from qnet.simulation.inputs import Inputs
from qnet.simulation.settings import Settings
from qnet.simulation.wiring import Wiring


class Replication:
    """Owns the engine objects, and reads the figures out of them."""

    def __init__(
        self, sim: object, model: Model, settings: Settings, origin: Origin, sizes: BlockSizes
    ) -> None:
        self.model = model
        self.warmup = settings.warmup
        self.quantiles = settings.quantiles
        limits, with_quantiles = settings.limits, bool(settings.quantiles)
        mirrored = settings.antithetic and origin.replication % 2 == 1
        self.streams = (MirroredStreams if mirrored else Streams)(origin.seed, origin.replication)
        self.calendar = Calendar(origin, self.warmup > 0, float(limits.events_at_once))
        sojourn = SojournMeter(self.calendar, math.nan, Histogram() if with_quantiles else None)
        self.traffic = Traffic(self.calendar, float(limits.customers), sojourn)
        self.recorder = Recorder(self.calendar, float(limits.records)) if settings.record else None
        inputs = Inputs(model, sim, self.traffic, self.streams, sizes)
        self.nodes = Wiring(inputs, self.recorder, with_quantiles)
        self.sojourns = [sojourn, *self.nodes.sinks]
        stations = list(self.nodes.stations.values())
        self.loop = Loop(
            self.traffic, stations, self.warmup, model.runs_user_code, self.restart_statistics
        )
        self.tallies: dict[Hashable, Tally] = {}
        self.accumulators: dict[Hashable, Accumulator] = {}
        self.queues: dict[Hashable, Queue] = {}
        self.resources: dict[Hashable, Resource] = {}

    def restart_statistics(self) -> None:
        for station in self.nodes.stations.values():
            station.restart_statistics()
        for queue in self.queues.values():
            queue._meter.restart(self.calendar.now)
        self.traffic.kinds.restart()
        for meter in self.sojourns:
            meter.restart()
        for tally in self.tallies.values():
            tally._restart()
        resources = (resource._busy for resource in self.resources.values())
        for accumulator in (self.traffic.population, *self.accumulators.values(), *resources):
            accumulator._restart()

    def forget_warmup(self) -> None:
        """Call before reading figures. During the warm-up, nothing counts yet."""
        if self.calendar.warming:
            self.restart_statistics()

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
            for source in self.nodes.sources:
                self.calendar.cancel(source)
            self.loop.run_until_empty()
        if not (self.traffic.is_empty() or self.calendar.halted):
            raise self._stuck()

    def window(self) -> float:
        return 0.0 if self.calendar.warming else self.calendar.now - self.calendar.window_start

    def counts(self, recorded: bool = True) -> RunCounts:
        calendar, traffic = self.calendar, self.traffic
        self.forget_warmup()
        stations = self.nodes.stations.values()
        ledger = Table(len(LEDGER_COLUMNS) + 1)
        for station in stations:
            station.export_kinds(ledger)
        # Plain tuples, since the garbage collector stops visiting those of numbers.
        return RunCounts(
            replication=calendar.origin.replication,
            totals=Totals(
                self.window(),
                traffic.entered,
                traffic.completed,
                traffic.dropped,
                traffic.present,
                calendar.now,
            ),
            stations=tuple([station.counts() for station in stations]),
            sojourns=tuple([meter.counts() for meter in self.sojourns]),
            population=tuple(traffic.population.stats()),
            kinds=tuple(traffic.kinds.names),
            kind_totals=tuple(traffic.kinds.counts()),
            ledger=ledger.to_array(),
            quantiles=self._quantiles() if self.quantiles else (),
            tallies={name: tally.stats() for name, tally in self.tallies.items()},
            accumulators={name: each.stats() for name, each in self.accumulators.items()},
            initials={name: each._initial for name, each in self.accumulators.items()},
            recording=self._recording() if recorded else None,
        )

    def _quantiles(self) -> list[list[float]]:
        histograms = [meter.histogram for meter in self.sojourns]
        histograms += [station.meter.histogram for station in self.nodes.stations.values()]
        return [histogram.quantiles(self.quantiles) for histogram in histograms if histogram]

    def _recording(self) -> dict[str, Any] | None:
        if self.recorder is None:
            return None
        visits = dict(zip(VISIT_COLUMNS, self.recorder.visits.to_array().T, strict=True))
        spells = dict(zip(SPELL_COLUMNS, self.recorder.spells.to_array().T, strict=True))
        spells["end"][np.isnan(spells["end"])] = self.calendar.now
        # Services that end together may block one another for no time at all.
        real = (spells["state"] != BLOCKED) | (spells["end"] > spells["start"])
        return {"visits": visits, "spells": {name: rows[real] for name, rows in spells.items()}}

    def _stuck(self) -> SimulationError:
        places = [
            f"{count} at station {name!r}"
            for name, station in self.nodes.stations.items()
            if (count := station.present + (station.retrials.orbiting if station.retrials else 0))
        ] or ["travelling for ever"]
        error = SimulationError(
            f"the network can never empty: no event to come moves the customers left "
            f"({', '.join(places[:5])}{', ...' * (len(places) > 5)}). No staff is left, a channel "
            "is stopped for good, a batch never fills or a service never ends; "
            "mend that, or give until= without drain=True"
        )
        self.calendar.origin.annotate(error, self.calendar.now)
        return error
