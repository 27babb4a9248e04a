"""Hooks that do anything at all, on random networks: a clear error or a defined result."""

import contextlib
import copy
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st
from random_networks import random_network
from support import with_idle_parts

import qnet

HOOKS = ("customer_arriving", "service_starting", "customer_leaving", "customer_lost")
pytestmark = pytest.mark.filterwarnings("ignore:.*resume ignored")


class Boom(Exception):
    pass


class Mischief:
    def __init__(self, rng, net):
        self.rng = rng
        self.stations = [name for name, role in net.nodes(data="role") if role == "station"]
        self.kept, self.events = [], []
        self.budget = 150
        self.elsewhere = qnet.Simulation(net)

    def __call__(self, sim, station, customer):
        self.kept.append(customer)
        self.budget -= 1
        if self.budget > 0:
            with contextlib.suppress(qnet.SimulationError, TypeError):
                self.act(sim, customer)
        if self.budget > 0 and customer.outcome and self.rng.random() < 0.1:
            return self.rng.choice([qnet.EXIT, *self.stations])
        return None

    def act(self, sim, customer):
        rng = self.rng
        station, anyone = rng.choice(self.stations), rng.choice(self.kept)
        usual = [
            lambda: sim.arrive(station, sim.customer("red", rng.randint(0, 2))),
            lambda: sim.arrive(station, customer, service=rng.choice([None, 0, 2])),
            lambda: sim.arrive(station, anyone, priority=0),
            lambda: sim.stop(station, rng.randint(0, 2)),
            lambda: sim.resume(station, rng.randint(0, 2)),
            lambda: self.events.append(sim.schedule(rng.randint(0, 2), self.later, sim, station)),
            lambda: [sim.cancel(event) for event in self.events[-1:] * 2],
            lambda: setattr(anyone, "kind", rng.choice(["red", "blue"])),
            lambda: setattr(anyone, "priority", rng.randint(0, 2)),
            lambda: (anyone.wait, anyone.channel, sim.questat(station), sim.result()),
            lambda: self.elsewhere.arrive(station, anyone),
            lambda: copy.copy(sim.tally("t")),
            sim.run,
            sim.step,
        ]
        rare = [sim.terminate, sim.clear_stats, sim.clear_stats, self.explode]
        rng.choice(rare if rng.random() < 0.01 else usual)()

    def later(self, sim, station):
        with contextlib.suppress(qnet.SimulationError):
            sim.resume(station)

    def explode(self):
        raise Boom


@given(st.integers(0, 2**32))
@with_idle_parts
def test_every_customer_stays_accounted_for(seed):
    rng = random.Random(seed)
    net = random_network(rng)
    mischief = Mischief(rng, net)
    for owner in [net.graph, *(net.nodes[name] for name in mischief.stations)]:
        owner.update((hook, mischief) for hook in HOOKS if rng.random() < 0.3)
    sim = qnet.Simulation(net, seed=1, record=True, limits=qnet.Limits(events_at_once=5000))
    try:
        sim.run(until=30)
    except (Boom, qnet.SimulationError):
        str(sim.result())  # the figures so far can still be read
        return
    result = sim.result()
    visits = result.records
    assert result.entered == result.completed + result.dropped + result.unfinished
    assert result.population.last == result.unfinished
    assert sum(kind.L for kind in result.by_kind.values()) == pytest.approx(result.L, nan_ok=True)
    for name in result.stations:
        figures = result[name]
        unfinished = (visits.station == name) & (visits.outcome == "unfinished")
        assert figures.waiting + figures.in_service == unfinished.sum()
        assert figures.waiting == (unfinished & visits.started.isna()).sum()
        for figure in ("arrived", "served", "L", "LQ"):
            total = sum(getattr(kind, figure) for kind in figures.by_kind.values())
            assert total == pytest.approx(getattr(figures, figure), abs=1e-9, nan_ok=True)
