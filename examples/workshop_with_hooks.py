"""The workshop again, as MDESim builds it: events and a hook, with no source or Breakdown."""

import qnet
from qnet import Exponential, Triangular, Uniform

GAP, CHANCE = Uniform(5, 15), Uniform(0, 1)
UP = {"O1": Exponential(mean=180), "O2": Exponential(mean=120)}
REPAIR = {"O1": Uniform(5, 30), "O2": Uniform(7, 27)}


def setup(sim: qnet.Simulation) -> None:
    sim.schedule(sim.draw(GAP, "gaps"), arrive, sim)
    for station in UP:
        sim.schedule(sim.draw(UP[station], station), fail, sim, station)


def arrive(sim: qnet.Simulation) -> None:
    sim.schedule(sim.draw(GAP, "gaps"), arrive, sim)
    sim.accumulator("machines").add(1)
    sim.arrive("O1" if sim.draw(CHANCE) < 0.6 else "O2")


def fail(sim: qnet.Simulation, station: str) -> None:
    sim.stop(station)
    sim.schedule(sim.draw(REPAIR[station], station), repair, sim, station)


def repair(sim: qnet.Simulation, station: str) -> None:
    sim.resume(station)
    sim.schedule(sim.draw(UP[station], station), fail, sim, station)


def customer_leaving(sim: qnet.Simulation, station: str, machine: qnet.Customer) -> object:
    to_first, to_second = (0.3, 0.5) if station == "O1" else (0.4, 0.2)
    chance = sim.draw(CHANCE)
    if chance < to_first + to_second:
        return "O1" if chance < to_first else "O2"
    sim.tally("stay").add(sim.now - machine.created)
    sim.accumulator("machines").add(-1)
    return qnet.EXIT


def workshop() -> qnet.Network:
    net = qnet.Network(setup=setup, customer_leaving=customer_leaving)
    net.add_station("O1", service=Triangular(2, 4, 6))
    net.add_station("O2", service=Triangular(1, 3, 5))
    return net


if __name__ == "__main__":
    result = qnet.simulate(workshop(), until=100_000, warmup=100, replications=10, seed=1)
    print(f"Stay: {result.tallies['stay'].mean} minutes (known: 30.09)")
    print(f"Machines present: {result.accumulators['machines'].mean} (known: 3.009)")
