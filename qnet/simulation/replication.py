"""The state of one replication, behind the `Simulation` that users hold."""

import math
from collections.abc import Hashable

import numpy as np

from qnet.distributions.streams import Streams
from qnet.engine.calendar import Calendar
from qnet.engine.interpreted import Origin
from qnet.engine.loop import Loop
from qnet.engine.primitives import Queue, Resource
from qnet.engine.recorder import Recorder
from qnet.engine.statistics import Accumulator, Tally
from qnet.engine.traffic import Traffic
from qnet.errors import SimulationError
from qnet.model.specs import Model
from qnet.results.figures import STATION_FIGURES, NetworkFigures, Recording, RunFigures
from qnet.simulation.limits import Limits
from qnet.simulation.measures import ratio, station_figures, window
from qnet.simulation.wiring import Wiring


class Replication:
    """Owns the engine objects, and reads the figures out of them."""

    def __init__(
        self, sim: object, model: Model, origin: Origin, warmup: float, record: bool, limits: Limits
    ) -> None:
        self.model = model
        self.warmup = warmup
        self.streams = Streams(origin.seed, origin.replication)
        self.calendar = Calendar(origin, warmup > 0, float(limits.events_at_once))
        self.traffic = Traffic(self.calendar, float(limits.customers))
        self.recorder = Recorder(self.calendar, float(limits.records)) if record else None
        self.nodes = Wiring(model, sim, self.traffic, self.streams, self.recorder)
        stations = list(self.nodes.stations.values())
        self.loop = Loop(self.traffic, stations, warmup, self.restart_statistics)
        self.tallies: dict[Hashable, Tally] = {}
        self.accumulators: dict[Hashable, Accumulator] = {}
        self.queues: dict[Hashable, Queue] = {}
        self.resources: dict[Hashable, Resource] = {}

    def restart_statistics(self) -> None:
        for station in self.nodes.stations.values():
            station.restart_statistics()
        for queue in self.queues.values():
            queue._meter.restart(self.calendar.now)
        for tally in (self.traffic.sojourn, *self.nodes.sinks.values(), *self.tallies.values()):
            tally._restart()
        resources = (resource._busy for resource in self.resources.values())
        for accumulator in (self.traffic.population, *self.accumulators.values(), *resources):
            accumulator._restart()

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
        if self.traffic.present and not self.calendar.halted:
            raise self._stuck()

    def figures(self) -> RunFigures:
        calendar, traffic = self.calendar, self.traffic
        if calendar.warming:
            self.restart_statistics()  # nothing counts yet, and this would be discarded anyway
        stations = [station_figures(each, calendar) for each in self.nodes.stations.values()]
        sojourn = traffic.sojourn.stats()
        return RunFigures(
            stations=np.array(stations).reshape(-1, len(STATION_FIGURES)),
            sinks=[tally.stats() for tally in self.nodes.sinks.values()],
            network=NetworkFigures(
                throughput=ratio(sojourn.count, window(calendar)),
                entered=traffic.entered,
                completed=traffic.completed,
                dropped=traffic.dropped,
                unfinished=traffic.present,
                end_time=calendar.now,
            ),
            sojourn=sojourn,
            population=traffic.population.stats(),
            tallies={name: tally.stats() for name, tally in self.tallies.items()},
            accumulators={name: each.stats() for name, each in self.accumulators.items()},
            initials={name: each._initial for name, each in self.accumulators.items()},
            recording=self._recording(),
        )

    def _recording(self) -> Recording | None:
        if self.recorder is None:
            return None
        spells = self.recorder.spells.copy_columns()
        spells["end"][np.isnan(spells["end"])] = self.calendar.now
        visits, kinds = self.recorder.visits.copy_columns(), list(self.recorder.kinds)
        return Recording(self.calendar.origin.replication, visits, spells, kinds)

    def _stuck(self) -> SimulationError:
        places = [
            f"{count} at station {name!r}"
            for name, station in self.nodes.stations.items()
            if (count := station.line.size + station.busy.value)
        ]
        error = SimulationError(
            f"the network can never empty: no event to come moves the customers left "
            f"({', '.join(places[:5])}{', ...' * (len(places) > 5)}). A channel is stopped for "
            "good or a service never ends; give until=, without drain=True"
        )
        self.calendar.origin.annotate(error, self.calendar.now)
        return error
