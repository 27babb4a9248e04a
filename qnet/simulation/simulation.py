"""`Simulation`: one replication, as users and hooks hold it."""

import math
from collections.abc import Callable, Hashable
from typing import Any

import networkx as nx

from qnet.distributions.coercion import DistributionLike, as_duration, is_distribution
from qnet.engine import warn_once_if_interpreted
from qnet.engine.channels.channel import Channel
from qnet.engine.core.codes import Arrival, ChannelState
from qnet.engine.core.origin import Origin
from qnet.engine.core.user_functions import refuse_generator
from qnet.engine.counting.count_rows import CountRows
from qnet.engine.customers.customer import Customer, checked_kind, checked_priority
from qnet.engine.flow.base_station import BaseStation
from qnet.engine.flow.services import ServiceByKind
from qnet.engine.stations.station import Station
from qnet.errors import SimulationError, warn
from qnet.model.from_graph import read_model
from qnet.names import NameLike, as_name, hint
from qnet.results.counts import CountCollector
from qnet.results.definitions import queue_stats
from qnet.results.figures import QueueStats
from qnet.results.result import Result, whole_result
from qnet.results.sample import make_sample
from qnet.simulation.event_layer import EventLayer
from qnet.simulation.limits import Limits
from qnet.simulation.replication import Replication, Shared
from qnet.simulation.settings import read_settings, run_options
from qnet.values import Number, Numbers, Whole, real, shown, whole

_NO_NETWORK = read_model(nx.DiGraph())
_ARRIVALS = tuple(Arrival)
_MOST_CHANNELS = 2**53


class Simulation(EventLayer):
    """One replication of `net`, or of a model made of your own events alone.

    With the same `seed` and `antithetic`, it equals the replication of that number in `simulate`.
    """

    def __init__(
        self,
        net: nx.DiGraph | None = None,
        *,
        seed: Whole | None = None,
        warmup: Number = 0,
        record: bool = False,
        limits: Limits | None = None,
        quantiles: Numbers | None = None,
        replication: Whole = 0,
        antithetic: bool = False,
        every: Number | None = None,
        period: Number | None = None,
        probabilities: bool = False,
    ) -> None:
        model = _NO_NETWORK if net is None else read_model(net)
        number = whole("replication", replication)
        settings = read_settings(
            seed=seed,
            warmup=warmup,
            record=record,
            limits=limits,
            quantiles=quantiles,
            antithetic=antithetic,
            every=every,
            period=period,
            probabilities=probabilities,
        )
        model.give_cautions()
        self._begin(Shared(model, settings, range(number, number + 1)), number)

    def _begin(self, shared: Shared, number: int) -> None:
        warn_once_if_interpreted()
        model, origin, place = shared.model, Origin(shared.settings.seed, number), ""
        try:
            self._attach(Replication(self, shared, number))
            self._stations = self._run.nodes.stations
            if model.setup is not None:
                place = "setup"
                refuse_generator(model.setup, model.setup(self))
        except Exception as error:
            origin.annotate(error, 0.0, place)
            raise

    def customer(
        self, kind: NameLike | None = None, priority: Number = 0, **attributes: Any
    ) -> Customer:
        """A new customer, who enters the network on its first `arrive`."""
        traffic, rank = self._run.traffic, checked_priority(priority)
        customer = traffic.create(traffic.kinds.named(checked_kind(kind)), rank)
        for name, value in attributes.items():
            customer[name] = value
        return customer

    def arrive(
        self,
        station: NameLike,
        customer: Customer | None = None,
        service: DistributionLike | None = None,
        priority: Number | None = None,
    ) -> Arrival:
        """Bring a customer, or a new one, to a station at once, and say what became of it.

        One who waits in a queue leaves it first.
        `service` replaces the station's own time for this visit; `priority` sets the customer's.
        """
        target, traffic = self._station(station), self._run.traffic
        if customer is not None and not isinstance(customer, Customer):
            raise SimulationError(
                f"arrive takes a customer from a hook or from sim.customer(), not {shown(customer)}"
            )
        if priority is not None:
            priority = checked_priority(priority)
        if service is None and isinstance(target.service, ServiceByKind):
            # This raises for a kind with no service time, while no harm is yet done.
            target.service.of(None if customer is None else customer.kind)
        time = math.nan if service is None else self._service_time(target, service)
        if customer is None:
            customer = traffic.create(traffic.kinds.named(None), 0.0)
        self._take_out_of_queue(customer)
        traffic.claim(customer)
        if priority is not None:
            customer.priority = priority
        try:
            return _ARRIVALS[target.arrive(customer, time)]
        except BaseException as error:
            self._run.loop.fail(error)
            raise

    def keep(self, customer: Customer) -> None:
        """Take one who waits, or is leaving a station, into your own hands until `arrive`.

        The customer stays in the network, and in its figures.
        """
        self._run.traffic.require_in_hand(_checked("keep", customer), "keep")
        self._take_out_of_queue(customer)
        self._run.traffic.keep(customer)

    def drop(self, customer: Customer) -> None:
        """Send away one who waits, is leaving a station, or is kept. It counts in `dropped`."""
        self._run.traffic.require_in_hand(_checked("drop", customer), "drop")
        self._take_out_of_queue(customer)
        self._act(self._run.traffic.send_away, customer)

    def reprioritize(self, customer: Customer, priority: Number) -> None:
        """Give a customer a new priority, which also counts in the visit that it is making now."""
        station = self._run.traffic.station_where_present(_checked("reprioritize", customer))
        customer.priority = checked_priority(priority)
        if station is not None:
            self._act(station.reprioritize, customer)

    def stop(self, station: NameLike, channel: Whole = 0) -> ChannelState:
        """Let a channel finish its service and start no other. Returns its state before."""
        return self._switch(station, channel, stop=True)

    def resume(self, station: NameLike, channel: Whole = 0) -> ChannelState:
        """Undo `stop`. Returns the channel's state before."""
        return self._switch(station, channel, stop=False)

    def waiting(self, station: NameLike) -> int:
        """How many customers are in the station's queue now."""
        return int(self._station(station).meter.value)

    def busy(self, station: NameLike) -> int:
        """How many of the station's channels are serving now."""
        return int(self._station(station).busy.value)

    def queued(self, station: NameLike) -> list[Customer]:
        """The customers in the station's queue now, the next one first."""
        return self._station(station).queued()

    def free(self, station: NameLike) -> float:
        """How many of the station's channels could start a service now: an int, or `math.inf`."""
        count = self._station(station).free_channels()
        return count if count == math.inf else int(count)

    def questat(self, name: Hashable) -> QueueStats:
        """The figures so far of a station or of a `queue`."""
        counters, row = self._run.counters, CountRows()
        counters.forget_warmup()
        row.add_row()
        if (station := as_name(name)) is not None and station in self._stations:
            self._stations[station].write_totals(row)
        elif isinstance(name, Hashable) and name in counters.queues:
            counters.queues[name]._counts.meter.write(row, self.now)
        else:
            known = hint(name, [*self._stations, *counters.queues])
            raise SimulationError(f"no station or queue is called {shown(name)}; {known}")
        return queue_stats({**row.first_row(), "duration": counters.window()})

    def result(self) -> Result:
        """All figures so far, as a `Result` of one replication."""
        run, collector = self._run, CountCollector()
        run.write(collector, goes_on=True)
        options = run_options(run.settings, confidence=0.95, by_customer=True)
        options["antithetic"] = False
        return whole_result(make_sample(collector.take(run.is_random), run.model, options))

    def __repr__(self) -> str:
        return f"<Simulation at time {self.now:g}, {self.pending} events to come, seed {self.seed}>"

    def _station(self, station: object) -> BaseStation:
        name = station if type(station) is str or type(station) is int else as_name(station)
        if name is None or name not in self._stations:
            known = hint(station, self._stations)
            raise SimulationError(f"no station is called {shown(station)}; {known}")
        return self._stations[name]

    def _take_out_of_queue(self, customer: Customer) -> None:
        if (station := self._run.traffic.station_where_waiting(customer)) is not None:
            self._act(station.remove, customer)

    def _act(self, action: Callable[[Customer], object], customer: Customer) -> None:
        try:
            action(customer)
        except BaseException as error:
            self._run.loop.fail(error)
            raise

    def _service_time(self, station: BaseStation, service: DistributionLike) -> float:
        if type(service) is float and service >= 0:
            return service
        label = f"station {station.name!r}: service"
        if is_distribution(service):
            duration = self._convert(label, service, as_duration)
            service = self.draw(duration, ("service at", station.name))
        return real(label, service, minimum=0, infinite=True, error=SimulationError)

    def _channel(self, station: Station, channel: object) -> Channel:
        label, count = f"station {station.name!r}: channel", station.channels.peak
        number = whole(label, channel, error=SimulationError)
        if number >= min(count, _MOST_CHANNELS):
            raise SimulationError(
                f"{label} {number} does not exist; it has {count:.0f}, numbered from 0"
            )
        return station.channels.numbered(number)

    def _switch(self, name: object, number: object, stop: bool) -> ChannelState:
        station = self._station(name)
        if not isinstance(station, Station):
            raise SimulationError(
                f"station {station.name!r}: stop and resume cannot go with discipline='ps', "
                "where nobody has a channel of its own"
            )
        channel = self._channel(station, number)
        before = ChannelState.IDLE if channel.customer is None else ChannelState.BUSY
        if channel.holds or (channel.off_duty and channel.customer is None):
            before = ChannelState.SUSPENDED
        if channel.stopped_by_user != stop:
            channel.stopped_by_user = stop
            try:
                (station.channels.hold if stop else station.channels.release)(channel, True)
                station.channels.settle()
            except BaseException as error:
                self._run.loop.fail(error)
                raise
        elif not stop:
            warn(f"station {station.name!r}: resume ignored; you had not stopped channel {number}")
        return before


def _checked(action: str, customer: object) -> Customer:
    if not isinstance(customer, Customer):
        raise SimulationError(
            f"{action} takes a customer from a hook or from sim.queued, not {shown(customer)}"
        )
    return customer


def start_checked(shared: Shared, number: int) -> Simulation:
    """A replication of an experiment, which has checked everything once for all of them."""
    sim = Simulation.__new__(Simulation)
    sim._begin(shared, number)
    return sim
