"""Networks to draw."""

import itertools
import math
import random

import qnet
from qnet import Breakdown, Exponential, Pool, Rates, Shifts, Skill, Triangular, Uniform

FAULTS = Breakdown(up=Exponential(mean=180), repair=Uniform(5, 30))


def single(name="desk", **station):
    net = qnet.Network()
    net.add_source("in", rate=0.8)
    net.add_station(name, **{"service": Exponential(mean=1), **station})
    net.route("in", name)
    return net


def scripted(times, name="desk", **station):
    net = single(name, service=3, **station)
    net.nodes["in"].update(rate=None, times=times)
    return net


def workshop():
    net = qnet.Network()
    net.add_source("in", interarrival=Uniform(5, 15))
    net.add_station("O1", service=Triangular(2, 4, 6), breakdown=FAULTS)
    faults = Breakdown(up=Exponential(mean=120), repair=Uniform(7, 27))
    net.add_station("O2", service=Triangular(1, 3, 5), breakdown=faults)
    net.route("in", {"O1": 0.6, "O2": 0.4})
    net.route("O1", {"O1": 0.3, "O2": 0.5})
    net.route("O2", {"O2": 0.2, "O1": 0.4})
    return net


def clinic():
    """Eight stations, two sources and two sinks."""
    net = qnet.Network()
    net.add_source("walk-in", rate=0.2)
    net.add_source("ambulance", interarrival=Uniform(10, 30))
    net.add_station("reception", service=Exponential(mean=3), capacity=10)
    net.add_station("triage", service=Triangular(2, 5, 9), channels=2, discipline="priority")
    net.add_station("trauma", service=Exponential(mean=20), channels=2, capacity=0)
    net.add_station("doctor", service=Exponential(mean=9), channels=3)
    net.add_station("x-ray", service=Uniform(4, 8), breakdown=FAULTS)
    net.add_station("lab", service=6, discipline="lifo")
    net.add_station("observation", service=Exponential(mean=60), channels=math.inf)
    net.add_station("pharmacy", service=Exponential(mean=2))
    net.add_sink("home")
    net.add_sink("ward")
    net.route("walk-in", "reception")
    net.route("ambulance", {"trauma": 0.7, "triage": 0.3})
    net.route("reception", "triage")
    net.route("triage", {"doctor": 0.85, "trauma": 0.05})
    net.route("doctor", {"x-ray": 0.2, "lab": 0.15, "pharmacy": 0.55, "observation": 0.1})
    net.route("x-ray", {"doctor": 0.9, "x-ray": 0.1})
    net.route("lab", "doctor")
    net.route("trauma", "observation")
    net.route("observation", {"ward": 0.6, "home": 0.4})
    net.route("pharmacy", "home")
    return net


def factory():
    """Thirty stations in stages, with rework and scrap."""
    sizes = {"cut": 4, "mill": 6, "check": 2, "weld": 6, "paint": 5, "test": 4, "pack": 3}
    stages = [[f"{stage} {n + 1}" for n in range(size)] for stage, size in sizes.items()]
    net = qnet.Network()
    net.add_source("orders", rate=0.85)
    net.add_sink("shipped")
    net.route("orders", stages[0])
    for stage, following in itertools.pairwise([*stages, ["shipped"]]):
        for n, name in enumerate(stage):
            service = Exponential(mean=round(len(stage) * (0.3 + 0.09 * n), 2))
            net.add_station(name, service=service, breakdown=FAULTS if "mill" in name else None)
            first = n * len(following) // len(stage)
            net.route(name, following[first : math.ceil((n + 1) * len(following) / len(stage))])
    net.add_edge("check 1", "mill 1", p=0.1)
    net.add_edge("paint 3", "paint 3", p=0.15)
    net.route("test 4", {"pack 3": 0.9})
    return net


def line(size, onward=1.0):
    net = qnet.Network()
    net.add_source("in", rate=0.5)
    net.route("in", 0)
    for n in range(size):
        net.add_station(n, service=Exponential(mean=0.5 + n % 7 / 5))
        if n:
            net.route(n - 1, {n: onward})
    return net


def ring(size):
    net = qnet.Network()
    for n in range(size):
        net.add_source(("in", n), rate=0.25)
        net.add_station(n, service=Exponential(rate=1.25))
        net.route(("in", n), n)
        net.route(n, {(n + step) % size: 0.25 for step in (1, 3, 7)})
    return net


def parallel(size):
    net = qnet.Network()
    net.add_source("in", rate=size / 2)
    for n in range(size):
        net.add_station(n, service=1)
    net.route("in", list(range(size)))
    return net


def job_shop(size):
    """Every station leads to every other."""
    net = parallel(size)
    net.nodes["in"]["rate"] = 0.5
    for n in range(size):
        net.route(n, {other: 1 / size for other in range(size) if other != n})
    return net


def oddities():
    """Awkward names, unconnected parts, and stations that only a hook reaches."""
    long_name = "the second inspection of incoming goods from overseas suppliers, bay 12"
    net = qnet.Network()
    net.add_source("$a$", times=[1, 2, 3])
    net.add_source(("day", 1), population=5)
    net.add_source(7, interarrival=2, limit=40)
    net.add_station(long_name, service=1, customer_leaving=lambda sim, station, customer: "_x")
    net.add_station("_x", service=2, channels=math.inf)
    net.add_station("cost $5 or $6", service=qnet.Empirical(range(1, 40)), channels=4)
    net.add_station(("cell", 2), service=lambda sim, customer: 1.0)
    net.add_sink("$\\bad$")
    net.add_sink("unused")
    net.route("$a$", long_name)
    net.route(7, {long_name: 0.9999, "$\\bad$": 0.0001})
    net.route(long_name, {"$\\bad$": 0})
    net.route(("day", 1), "cost $5 or $6")
    net.route("cost $5 or $6", ("cell", 2))
    net.route(("cell", 2), "cost $5 or $6")
    return net


def everything():
    """Every kind of node, and every option that the picture mentions."""
    net = qnet.Network()
    crew = qnet.Pool("crew", qnet.Shifts({0: 3, 20: 2}, period=40, interrupt="resume"))
    net.add_source("web", rate=qnet.Rates({0: 0.2, 10: 0.5}, period=30), batch=2, kind="small")
    net.add_source("phone", rate=lambda time: 0.1, max_rate=0.2, kind="large", priority=-1)
    net.add_source("audit", interarrival=25, itinerary=["desk", ("oven", 3), "oven", "shipped"])
    net.add_router("sort", routing="shortest_queue")
    net.add_station("desk", service=1, capacity=2, retry=4, balk=0.1, patience=5, target=2)
    by_kind = {"small": Exponential(mean=1), "large": lambda sim, customer: 2, "redo": 1}
    net.add_station("kiosk", service=by_kind, discipline="priority", preempt="restart")
    net.add_fork("split")
    net.add_station("pick", service=Uniform(1, 3), channels=crew)
    net.add_station("bill", service=1, channels=crew, discipline="sjf")
    net.add_join("match")
    net.add_station("oven", service=4, batch=qnet.Batch(4, timeout=6), breakdown=FAULTS)
    net.add_station("pack", service=1.2, capacity=0, when_full="block", routing="round_robin")
    net.add_station("van", service=2, discipline="ps")
    net.add_sink("shipped", target=20)
    net.route("web", "sort")
    net.route("phone", "sort", delay=Uniform(1, 2))
    net.route("sort", ["desk", "kiosk"])
    net.route("desk", "split")
    net.route("kiosk", {"split": {"small": 0.7, "large": 1, "redo": 0.9}})
    net.add_edge("kiosk", "kiosk", p={"small": 0.2}, becomes="redo", delay=Exponential(mean=2))
    net.route("split", ["pick", "bill"])
    net.add_edges_from([("pick", "match"), ("bill", "match"), ("match", "oven")])
    net.route("oven", {"pack": 0.9, "oven": 0.1})
    net.route("pack", ["van", "shipped"])
    net.route("van", "shipped")
    return net


def forked_line(stages):
    """Each stage forks into two stations that share a pool, joins, and passes a router."""
    net = qnet.Network()
    net.add_source("in", rate=0.5)
    net.add_source("inspector", rate=0.01, itinerary=[f"a{n}" for n in range(0, stages, 2)])
    before = "in"
    for n in range(stages):
        net.add_fork(f"f{n}")
        net.add_join(f"j{n}")
        net.add_router(f"r{n}")
        for name in (f"a{n}", f"b{n}"):
            net.add_station(name, service=0.5 + n % 3 / 2, channels=qnet.Pool(f"p{n}", 2))
            net.add_edges_from([(f"f{n}", name), (name, f"j{n}")])
        net.add_edges_from([(before, f"f{n}"), (f"j{n}", f"r{n}")])
        before = f"r{n}"
    net.add_sink("out")
    net.add_edge(before, "out", p={"in": 1})
    return net


def tours(size, products):
    """Each product visits five of the stations, in an order of its own."""
    net = qnet.Network()
    for n in range(size):
        net.add_station(n, service=1)
    for product in range(products):
        stops = random.Random(product).sample(range(size), 5)
        net.add_source(f"p{product}", rate=0.1 * size / products, itinerary=stops)
    return net


def department():
    doctors, nurses = Pool("doctors", 4), Pool("nurses", Shifts({0: 4, 480: 6}, period=1440))
    net = qnet.Network()
    net.add_source("walk-in", rate=0.08, priority=2)
    net.add_source("ambulance", rate=0.02, priority=1)
    net.add_station("triage", service=Exponential(mean=6), channels=nurses)
    net.add_station(
        "cubicle",
        channels=14,
        hold_until=["ward", "home"],
        wrap_up=8,
        discipline="priority",
        patience={"walk-in": Exponential(mean=240)},
        target={"walk-in": 60, "ambulance": 10},
    )
    net.add_station("assessment", service=Exponential(mean=20), channels=doctors)
    net.add_station("treatment", service=Exponential(mean=15), channels=doctors, needs=nurses)
    net.add_station("boarding", service=Exponential(mean=90), channels=math.inf)
    net.add_sink("ward", target=240)
    net.add_sink("home", target={"walk-in": 240})
    net.route("walk-in", "triage")
    net.route("ambulance", "cubicle")
    net.route("triage", "cubicle")
    net.route("cubicle", "assessment")
    net.route("assessment", {"treatment": 0.6, "home": 0.4})
    net.route("treatment", {"boarding": 0.4, "home": 0.6})
    net.route("boarding", "ward")
    return net


def call_centre():
    both = Pool("cross-trained", 3)
    net = qnet.Network()
    for topic, rank in (("sales", 0), ("support", 1)):
        net.add_source(f"{topic} calls", rate=Rates({0: 1}, period=480, scale=Uniform(0.8, 1.2)))
        net.add_station(
            topic,
            service=Exponential(mean=4),
            channels=[Pool(f"{topic} team", 5), Skill(both, speed=0.8, after=0.5, rank=rank)],
            wrap_up=0.5,
            patience=Exponential(mean=5),
        )
        net.route(f"{topic} calls", topic)
    return net


def card_line():
    faults = Breakdown(up=Exponential(mean=180), repair=Uniform(5, 30), crew=Pool("fitter", 1))
    changeovers = {"press": 3, "weld": {"doors": {"lids": 2}}, "paint": {"doors": 4, "lids": 1}}
    net = qnet.Network()
    net.add_station("cards", channels=6, hold_until=qnet.EXIT)
    for kind in ("doors", "lids"):
        net.add_source(kind, saturated=True)
        net.route(kind, "cards")
    for before, name in itertools.pairwise(["cards", *changeovers]):
        net.add_station(
            name, service=2, changeover=changeovers[name], discipline="same_kind", breakdown=faults
        )
        net.route(before, name)
    return net


def kitting():
    net = qnet.Network()
    net.add_source("frame", rate=0.2, limit=50)
    net.add_source("wheel", rate=0.4, limit=100)
    net.add_station("jig", service=1, channels=4, units=2, hold_until="checked")
    net.add_assembly("build", parts={"frame": 1, "wheel": 2}, becomes="bicycle")
    net.add_fork("tests")
    net.add_router("desk", routing={"bicycle": "shortest_queue"}, ties="random")
    net.add_join("checked", count="all")
    net.route("frame", "jig")
    net.route("jig", "build")
    net.route("wheel", "build")
    net.route("build", "tests")
    net.route("tests", "desk", pieces=qnet.Discrete([1, 3]))
    net.route("desk", ["rig 1", "rig 2"])
    for rig in ("rig 1", "rig 2"):
        net.add_station(rig, service=1, discipline=lambda sim, customer: customer.created)
        net.route(rig, "checked")
    return net
