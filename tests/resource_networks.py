"""Random networks that add shared resources and the control of queues to every other feature."""

from random_networks import KINDS, RULES, Builder

from qnet import EXIT, Batch, Breakdown, Discrete, Pool, Rates, Skill


def due_date(sim, customer):
    return customer.id * 7 % 5


def one_or_two(sim, customer):
    return 1 + customer.id % 2


def peak(staff):
    staff = getattr(staff, "pool", staff)
    staff = getattr(staff, "size", staff)
    return max(getattr(staff, "steps", {0: staff}).values())


def meddle(sim):
    """Now and then, do to a waiting customer all that a hook can."""
    stations, kept = sim.state["stations"], sim.state.setdefault("kept", [])
    rng = sim.rng("meddle")
    here, there = (stations[rng.integers(len(stations))] for _ in range(2))
    while kept:
        sim.arrive(there, kept.pop())
    queued = sim.queued(here)
    assert len(queued) == sim.waiting(here)
    assert sim.free(here) >= 0
    if queued:
        customer, action = queued[rng.integers(len(queued))], rng.integers(4)
        if action == 0:
            sim.arrive(there, customer)
        elif action == 1:
            sim.drop(customer)
        elif action == 2:
            sim.keep(customer)
            kept.append(customer)
        else:
            sim.reprioritize(customer, int(rng.integers(3)))
    if sim.now < 35 or kept:
        sim.schedule(int(rng.integers(3)), meddle, sim)


class ResourceBuilder(Builder):
    def __init__(self, rng):
        super().__init__(rng)
        self.pools = [self.new_pool(name) for name in ("pool", "second", "third")]
        self.pool = self.pools[0]

    def new_pool(self, name):
        size = self.staff() if self.maybe(0.6) else self.rng.randint(2, 4)
        preempt = self.rng.choice(RULES) if self.maybe(0.3) else None
        return Pool(name, size if peak(size) else 1, preempt=preempt)

    def one_or_by_kind(self, make):
        if self.maybe(0.4):
            return {kind: make() for kind in self.rng.sample(KINDS, self.rng.randint(1, 2))}
        return make()

    def skill(self, pool):
        if not self.maybe(0.5):
            return pool
        rng = self.rng
        speed, after = rng.choice([0.5, 1, 2]), rng.choice([0, 0, 1, 3])
        return Skill(pool, speed=speed, after=after, rank=rng.randint(0, 1))

    def station(self):
        options, rng = super().station(), self.rng
        options["target"] = self.one_or_by_kind(lambda: rng.randint(0, 3))
        if options["discipline"] == "ps":
            return options
        if self.maybe(0.25):
            options.pop("breakdown", None)
            options["channels"] = [self.skill(p) for p in rng.sample(self.pools, rng.randint(1, 3))]
        self.add_resources(options)
        self.add_control(options)
        return options

    def add_resources(self, options):
        rng, channels = self.rng, options["channels"]
        own = channels if isinstance(channels, list) else [channels]
        if self.maybe(0.25):
            pools = rng.sample(self.pools, rng.randint(1, 2))
            shared = [getattr(each, "pool", each) for each in own]
            spare = {pool: peak(pool) - 2 * (pool in shared) for pool in pools}
            needs = {pool: rng.randint(1, min(n, 2)) for pool, n in spare.items() if n > 0}
            options["needs"] = needs or None
        if min(map(peak, own)) > 1 and self.maybe(0.3):
            options["units"] = rng.choice([2, {"red": 2}, one_or_two])
        if self.maybe(0.2):
            between = {"red": {"blue": self.time()}}
            options["changeover"] = rng.choice([self.time(), {"red": self.time()}, between])
        if self.maybe(0.2):
            options["wrap_up"] = self.one_or_by_kind(self.time)
        for position, old in enumerate(options.get("breakdown", ())):
            if self.maybe(0.6):
                same = {
                    name: getattr(old, name)
                    for name in ("up", "repair", "interrupt", "clock", "scope")
                }
                crew = rng.choice(self.pools)
                options["breakdown"][position] = Breakdown(**same, crew=crew)

    def add_control(self, options):
        rng = self.rng
        if "batch" in options and self.maybe(0.3) and "capacity" not in options:
            options["batch"] = Batch(rng.randint(1, 3))
        if "preempt" not in options and self.maybe(0.2):
            options["discipline"] = (
                due_date if "batch" in options else rng.choice([due_date, "same_kind"])
            )
        if self.maybe(0.15):
            options["priority"] = {rng.choice(KINDS): rng.randint(0, 2)}
        if "patience" in options:
            options["patience"] = due_date if self.maybe(0.2) else self.one_or_by_kind(self.time)
        if "balk" in options:
            options["balk"] = self.one_or_by_kind(lambda: 0.4)

    def route(self, name, may_exit):
        super().route(name, may_exit)
        node = self.net.nodes[name]
        if node.get("routing") and self.maybe(0.6):
            by_kind = {"red": "least_loaded", "blue": "round_robin"}
            node["routing"] = self.rng.choice(["least_loaded", "shortest_queue", by_kind])
            if node["routing"] == "shortest_queue":
                node["ties"] = "random"

    def source(self, name, kind):
        super().source(name, kind)
        node = self.net.nodes[name]
        if node.get("times") and self.maybe(0.5):
            node["times"] = [time - 8 for time in node["times"]]
        if node.get("rate"):
            node["rate"] = Rates({0: 1, 4: 0}, period=10, scale=Discrete([0, 1, 2]))

    def fork_and_join(self):
        super().fork_and_join()
        if self.maybe(0.6):
            count = self.net.nodes["join"]["count"] = self.rng.choice([1, 1, 2, "all"])
            if self.maybe(0.5):
                self.net.edges["fork", "left"]["pieces"] = self.time(count == 2, 3)

    def add_assembly(self):
        net = self.net
        parts = {kind: self.rng.randint(1, 2) for kind in KINDS}
        net.add_assembly("kit", parts=parts, becomes=self.rng.choice([None, "blue"]))
        for kind in KINDS:
            net.add_station(f"{kind} maker", **{**self.station(), "when_full": "reject"})
            net.add_source(f"{kind} parts", interarrival=self.time(1), kind=kind)
            net.route(f"{kind} parts", f"{kind} maker")
            net.route(f"{kind} maker", "kit")
        if targets := [each for each in self.stations if not self.blocks(each)]:
            net.route("kit", self.rng.choice(targets))

    def add_saturated_source(self):
        first = self.rng.choice(self.stations)
        limit = self.rng.randint(1, 40)  # since a station may have no end of free channels
        self.net.add_source("feed", saturated=True, kind=self.rng.choice(KINDS), limit=limit)
        self.net.route("feed", first)

    def add_holds(self):
        net = self.net
        for name, node in net.nodes(data=True):
            if node["role"] == "station" and node["discipline"] != "ps" and self.maybe(0.2):
                later = [each for each in net.successors(name) if each != name]
                later += [each for n in later for each in net.successors(n) if each != name]
                chosen = self.rng.sample(later, min(len(later), self.rng.randint(0, 2)))
                node["hold_until"] = list(dict.fromkeys(chosen)) or EXIT

    def build(self):
        net = super().build()
        if self.maybe(0.15):
            self.add_assembly()
        if self.maybe(0.15):
            self.add_saturated_source()
        self.add_holds()
        has_retries = any(retry is not None for _, retry in net.nodes(data="retry"))
        # One who is moved to a shared processor, or off an itinerary, may next be blocked at a
        # station where it has no channel to keep.
        nodes = [node for _, node in net.nodes(data=True)]
        may_stray = any(node.get("discipline") == "ps" or node.get("itinerary") for node in nodes)
        if self.maybe(0.15) and not has_retries and not (may_stray and any(map(self.blocks, net))):
            net.graph["setup"] = self.start_meddling
        return net

    def start_meddling(self, sim):
        sim.state["stations"] = self.stations
        sim.schedule(1, meddle, sim)


def resource_network(rng):
    return ResourceBuilder(rng).build()
