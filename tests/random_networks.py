"""Random networks that mix every feature, with whole-number times so that ties are common."""

import math

import qnet
from qnet import Batch, Breakdown, Discrete, Pool, Rates, Shifts, ShortestOf

RULES = [None, "resume", "restart", "resample"]
KINDS = ["red", "blue"]


class Builder:
    def __init__(self, rng):
        self.rng = rng
        self.net = qnet.Network()
        self.stations = [f"s{number}" for number in range(rng.randint(1, 5))]
        self.pool = Pool("pool", self.staff())
        # Some networks are plain and some have everything, so that neither hides the other.
        self.density = rng.choice([0.5, 1, 1.7])

    def maybe(self, chance):
        return self.rng.random() < chance * getattr(self, "density", 1)

    def time(self, low=0, high=6):
        values = [self.rng.randint(low, high) for _ in range(self.rng.randint(1, 3))]
        return values[0] if len(values) == 1 else Discrete(values)

    def staff(self):
        rng = self.rng
        if not self.maybe(0.35):
            return rng.choice([1, 1, 1, 2, 3])
        times = [0, *sorted(rng.sample(range(1, 20), rng.randint(1, 3)))]
        levels = {time: rng.choice([0, 1, 1, 2, 3]) for time in times}
        if self.maybe(0.1):
            levels[rng.choice(times)] = math.inf
        return Shifts(levels, period=rng.choice([None, 20, 20]), interrupt=rng.choice(RULES))

    def station(self):
        rng = self.rng
        options = {"service": self.time(), "target": rng.randint(0, 3)}
        if self.maybe(0.2):
            options["service"] = {kind: self.time() for kind in KINDS}
        if self.maybe(0.4):
            options["capacity"] = rng.randint(0, 2)
            options["when_full"] = rng.choice(["reject", "block"])
            options["retry"] = self.time(1) if self.maybe(0.25) else None
        if self.maybe(0.08):
            return {**options, "discipline": "ps", "channels": rng.randint(1, 2)}
        options["discipline"] = rng.choice(["fifo", "lifo", "priority", "priority", "siro", "sjf"])
        if options["discipline"] == "priority" and self.maybe(0.5):
            options["preempt"] = rng.choice(RULES)
        elif self.maybe(0.15):
            options["batch"] = Batch(rng.randint(1, 3), rng.choice([0, 2, 5]))
        if self.maybe(0.25):
            options["patience"] = self.time()
        if self.maybe(0.1):
            options["balk"] = 0.4
        if self.maybe(0.25):
            return {**options, "channels": self.pool}
        staff = options["channels"] = math.inf if self.maybe(0.05) else self.staff()
        unlimited = math.inf in getattr(staff, "steps", {0: staff}).values()
        options["breakdown"] = [
            Breakdown(
                up=self.time(1, 12),
                repair=self.time(),
                interrupt=rng.choice(RULES),
                clock=rng.choice(["calendar", "busy"]),
                scope="station" if unlimited else rng.choice(["channel", "station"]),
            )
            for _ in range(2)
            if self.maybe(0.2)
        ]
        return options

    def blocks(self, name):
        return self.net.nodes[name].get("when_full") == "block"

    def route(self, name, may_exit):
        """Edges to stations. What cannot be blocked keeps clear of stations that block."""
        rng, node = self.rng, self.net.nodes[name]
        holds = node.get("discipline") != "ps" and node["role"] != "join"
        choices = [each for each in self.stations if holds or not self.blocks(each)]
        targets = rng.sample(choices, min(len(choices), rng.randint(0 if may_exit else 1, 3)))
        if targets and self.maybe(0.15):
            node["routing"] = rng.choice(["round_robin", "shortest_queue", ShortestOf(2)])
        for target in targets:
            edge = {}
            if may_exit and "routing" not in node:
                edge["p"] = {rng.choice(KINDS): 0.3} if self.maybe(0.2) else 0.3
            if self.maybe(0.1):
                edge["becomes"] = rng.choice(KINDS)
            if self.maybe(0.15) and not self.blocks(target):
                edge["delay"] = self.time()
            self.net.add_edge(name, target, **edge)

    def source(self, name, kind):
        rng = self.rng
        options = {"kind": kind, "priority": self.time(0, 2)}
        arrivals = rng.choice(["interarrival"] * 4 + ["times", "population", "rate"])
        options[arrivals] = {
            "interarrival": self.time(1),
            "times": sorted(rng.choices(range(30), k=rng.randint(0, 12))),
            "population": rng.randint(1, 5),
            "rate": Rates({0: 1, 4: 0}, period=10),
        }[arrivals]
        if arrivals != "population" and self.maybe(0.2):
            options["batch"] = self.time(0, 3)
        if self.maybe(0.2):
            plain = [s for s in self.stations if self.net.nodes[s]["discipline"] != "ps"]
            steps = [*rng.choices(plain, k=3 if plain else 0), rng.choice(self.stations)]
            options["itinerary"] = [[s, self.time()] if self.maybe(0.3) else s for s in steps]
        self.net.add_source(name, **options)
        if "itinerary" not in options:
            self.route(name, may_exit=False)

    def fork_and_join(self):
        net = self.net
        net.add_fork("fork"), net.add_join("join")
        for branch in ("left", "right"):
            net.add_station(branch, **{**self.station(), "when_full": "reject"})
            net.add_edge("fork", branch)
            if self.maybe(0.2):  # by way of a station, so that the records show who went there
                net.add_station(f"{branch} scrap", service=0, channels=math.inf, target=0)
                net.route(branch, {"join": 0.8, f"{branch} scrap": 0.2})
            else:
                net.route(branch, "join")
        self.route("join", may_exit=True)
        net.add_source("orders", interarrival=self.time(2), kind="red")
        net.route("orders", "fork")

    def count_cycles(self, name):
        source = self.net.nodes[name]
        steps = [step if isinstance(step, str) else step[0] for step in source.get("itinerary", [])]
        if source.get("population") and self.rng.random() < 0.7:
            source["cycle_at"] = self.rng.choice(steps or list(self.net.successors(name)))

    def build(self):
        net = self.net
        for name in self.stations:
            net.add_station(name, **self.station())
        for name in self.stations:
            self.route(name, may_exit=True)
        for number, kind in enumerate(KINDS):
            self.source(f"in{number}", kind)
        plain = [s for s in self.stations if net.nodes[s]["discipline"] != "ps"]
        if plain and self.maybe(0.25):
            net.add_router("router"), net.add_sink("out", target=8)
            self.route("router", may_exit=False)
            net.nodes[plain[0]].pop("routing", None)
            net.route(plain[0], {"router": 0.6, "out": 0.4})
        if self.maybe(0.2):
            self.fork_and_join()
        for number in range(len(KINDS)):
            self.count_cycles(f"in{number}")
        return net


def random_network(rng):
    return Builder(rng).build()
