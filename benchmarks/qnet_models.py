"""The benchmark models in qnet, from building the graph to reading the answer."""

import qnet
from examples.bank import bank
from examples.cubicles_and_boarding import DAY, department
from examples.fax_centre import fax_centre


def tally_wait(sim: qnet.Simulation, station: str, customer: qnet.Customer) -> None:
    sim.tally("wait").add(customer.wait)


def single_queue_network(**station: object) -> qnet.Network:
    net = qnet.Network()
    net.add_source("in", rate=0.8)
    net.add_station("desk", service=qnet.Exponential(mean=1), **station)
    net.route("in", "desk")
    return net


def single_queue(until: float) -> tuple[int, float]:
    return visits_and_wait(qnet.simulate(single_queue_network(), until=until, seed=1))


def single_queue_with_hook(until: float) -> tuple[int, float]:
    net = single_queue_network(customer_leaving=tally_wait)
    wait = qnet.simulate(net, until=until, seed=1).tallies["wait"]
    return int(wait.count), wait.mean


def ring_network(size: int) -> qnet.Network:
    net = qnet.Network()
    for station in range(size):
        net.add_source(("in", station), rate=0.25)
        net.add_station(station, service=qnet.Exponential(rate=1.25))
        net.route(("in", station), station)
        net.route(station, {(station + step) % size: 0.25 for step in (1, 3, 7)})
    return net


def ring(size: int, until: float) -> tuple[int, float]:
    return visits_and_wait(qnet.simulate(ring_network(size), until=until, seed=1))


def fax_days(days: int) -> tuple[int, float]:
    result = qnet.simulate(fax_centre(), until=480, drain=True, replications=days, seed=1)
    return visits_and_wait(result)[0] * days, result["simple"].service_level


def bank_days(days: int) -> tuple[int, float]:
    clerks = qnet.simulate(bank(), until=7, drain=True, replications=days, seed=1)["clerks"]
    return int(clerks.served * days), clerks.WQ


def department_days(days: int) -> tuple[int, float]:
    result = qnet.simulate(department(), until=days * DAY, seed=1)
    return visits_and_wait(result)[0], result["out"].service_level


def crowd(count: int) -> None:
    net = single_queue_network()
    net.nodes["in"].update(rate=None, population=count)
    qnet.simulate(net, until=1, seed=1)


def visits_and_wait(result: qnet.Result) -> tuple[int, float]:
    stations = [result[name] for name in result.stations]
    visits = sum(station.served for station in stations)
    return int(visits), sum(station.WQ * station.served for station in stations) / visits
