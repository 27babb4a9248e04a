"""What hooks and events can ask of a queue, and do to those in it."""

import math

import pytest
from support import add_source, by_kind, column, one_station, with_idle_parts

import qnet
from qnet import EXIT, Batch, Pool, Shifts, Simulation, SimulationError, Skill, Trace

pytestmark = with_idle_parts
HOOKS = ["customer_arriving", "service_starting", "customer_leaving", "customer_lost"]
# Stations with resources start their services in a different way from plain ones.
either_sort = pytest.mark.parametrize("sort", [{}, {"needs": Pool("helpers", 9)}])


def paused(net, time):
    sim = Simulation(net, seed=1, record=True)
    sim.run(until=time)
    return sim


def ended(sim, name, station="a"):
    sim.run()
    visits = sim.result().records
    return visits[visits.station == station][name].tolist()


def ids(customers):
    return [customer.id for customer in customers]


@pytest.mark.parametrize(
    ("discipline", "order"),
    [
        ("fifo", [1, 2, 3]),
        ("lifo", [3, 2, 1]),
        ("priority", [2, 1, 3]),
        ("sjf", [3, 1, 2]),
        ("same_kind", [1, 2, 3]),
        (lambda sim, customer: customer.id % 2, [2, 1, 3]),
    ],
)
def test_queued_lists_those_waiting_in_the_order_of_service(discipline, order):
    source = {"priority": Trace([0, 2, 1, 2])}
    net = one_station([0, 1, 2, 3], source=source, service=[9, 5, 6, 4], discipline=discipline)
    sim = paused(net, 4)
    assert ids(sim.queued("a")) == order
    sim.queued("a").clear()
    assert sim.waiting("a") == 3


def test_queued_leaves_out_those_who_gave_up():
    sim = paused(one_station([0, 1, 2, 3], service=9, patience=Trace([9, 9, 1, 9])), 4)
    assert ids(sim.queued("a")) == [1, 3]


@pytest.mark.parametrize(
    ("station", "free"),
    [
        ({"channels": 3}, 2),
        ({"channels": math.inf}, math.inf),
        ({"channels": Shifts({0: 3, 1: 2})}, 1),
        ({"channels": 9, "needs": {Pool("porters", 5): 2}}, 1),
        ({"channels": [Pool("x", 2), Pool("y", 3), Skill(Pool("z", 9), after=1)]}, 4),
        ({"channels": 3, "service": 1, "wrap_up": 5}, 2),
        ({"channels": 5, "units": 2}, 3),
        ({"channels": 3, "discipline": "ps", "capacity": 1}, 2),
    ],
)
def test_free_counts_the_channels_that_could_start_now(station, free):
    assert paused(one_station([0], **{"service": 9, **station}), 2).free("a") == free


def test_no_channel_is_free_while_it_is_stopped_or_kept_for_the_first_in_line():
    sim = paused(one_station([0], service=9, channels=3), 2)
    sim.stop("a", 2)
    assert sim.free("a") == 1
    assert paused(one_station([0, 1], service=9, channels=3, units=2), 2).free("a") == 0


@pytest.mark.parametrize(
    ("hook", "seen"),
    [
        ("customer_arriving", [(0, 1, []), (1, 0, []), (2, 0, [1])]),
        ("service_starting", [(0, 0, []), (1, 0, [])]),
        ("customer_leaving", [(0, 0, []), (1, 1, [])]),
        ("customer_lost", [(2, 0, [1])]),
    ],
)
@either_sort
def test_every_hook_sees_the_queue_as_it_stands(hook, seen, sort):
    found = []

    def look(sim, station, customer):
        found.append((customer.id, sim.free(station), ids(sim.queued(station))))

    qnet.simulate(one_station([0, 1, 2], service=9, capacity=1, **{hook: look}, **sort))
    assert found == seen


@either_sort
def test_a_new_priority_keeps_the_order_of_arrival_among_equals(sort):
    source = {"priority": Trace([1, 2, 1, 1])}
    sim = paused(one_station(range(4), source=source, service=9, discipline="priority", **sort), 4)
    sim.reprioritize(sim.queued("a")[-1], 1)
    assert ids(sim.queued("a")) == [1, 2, 3]
    sim.reprioritize(sim.queued("a")[0], 5)
    assert ended(sim, "started") == [0, 27, 9, 18]


@either_sort
@pytest.mark.parametrize(("who", "priority"), [(1, -1), (0, 1)])
def test_a_new_priority_preempts_at_once(who, priority, sort):
    seen = []
    options = {"discipline": "priority", "preempt": "resume", **sort}
    net = one_station([0, 1], service=10, customer_arriving=lambda *a: seen.append(a[2]), **options)
    sim = paused(net, 4)
    sim.reprioritize(seen[who], priority)
    assert ended(sim, "left") == [20, 14]


def test_a_new_priority_counts_at_a_shared_pool_and_at_later_stations():
    net, team = qnet.Network(), Pool("team", 1)
    for name, times in (("a", [0, 1]), ("b", [2])):
        net.add_station(name, service=4, channels=team)
        add_source(net, f"to {name}", name, times)
    sim = paused(net, 3)
    (customer,) = sim.queued("b")
    sim.reprioritize(customer, -1)
    assert (ended(sim, "started", "b"), customer.priority) == ([4], -1)


@either_sort
@pytest.mark.parametrize("hook", HOOKS)
def test_any_hook_may_change_its_own_customers_priority(hook, sort):
    def change(sim, station, customer):
        sim.reprioritize(customer, 7)

    options = {"discipline": "priority", "preempt": "resume", "capacity": 1, hook: change}
    net = one_station([0, 1, 2], source={"priority": 7}, service=9, **options, **sort)
    assert column(net, "left") == [9, 18, 2]


def two_queues(**station):
    net = one_station([0, 1, 2], service=10, **station)
    net.add_station("b", service=3)
    return net


@either_sort
def test_one_who_waits_is_moved_and_stays_one_customer(sort):
    sim = paused(two_queues(patience=9, target=5, **sort), 4)
    assert sim.arrive("b", sim.queued("a")[0]) == qnet.Arrival.SERVED
    assert ended(sim, "outcome") == ["served", "removed", "served"]
    result = sim.result()
    a = result["a"]
    assert (a.arrived, a.served, a.removed, a.reneged, a.lost) == (3, 2, 1, 0, 0)
    assert (a.LQ, a.WQ, a.service_level) == (11 / 20, 4, 0.5)
    assert (result.entered, result.completed, result.W) == (3, 3, pytest.approx(34 / 3))


def test_one_who_is_moved_to_its_own_queue_joins_at_the_back():
    sim = paused(two_queues(capacity=2), 4)
    assert sim.arrive("a", sim.queued("a")[0]) == qnet.Arrival.QUEUED
    assert ids(sim.queued("a")) == [2, 1]


def test_one_who_is_moved_to_a_full_station_is_turned_away():
    net = two_queues()
    net.nodes["b"]["capacity"] = 0
    sim = paused(net, 4)
    assert [sim.arrive("b", each).name for each in sim.queued("a")] == ["SERVED", "LOST"]
    assert (sim.waiting("a"), sim.result().dropped) == (0, 1)


@either_sort
@pytest.mark.parametrize("action", ["drop", "keep", "move"])
@pytest.mark.parametrize("caller", [*HOOKS, "event", "routing", "service", "patience"])
def test_any_hook_or_function_may_take_others_out_of_a_queue(caller, action, sort):
    def clear(sim, *_):
        for customer in sim.queued("a") if sim.now == 5 else ():
            if action != "move":
                getattr(sim, action)(customer)
            if action != "drop":
                sim.arrive("b", customer)
        return {"routing": EXIT, "service": 0, "patience": 0}.get(caller)

    net = two_queues(**sort)
    if caller == "event":
        net.graph["setup"] = lambda sim: sim.schedule(5, clear, sim)
    else:
        options = {"service": 0, "channels": int(caller != "customer_lost"), caller: clear}
        net.add_station("c", **options, **({"capacity": 0} if caller == "customer_lost" else {}))
        add_source(net, "trigger", "c", [5])
    result = qnet.simulate(net)
    assert (result["a"].served, result["a"].removed, result["a"].LQ) == (1, 2, 7 / result.end_time)
    assert result["b"].served == (0 if action == "drop" else 2)
    assert result.dropped == 2 * (action == "drop") + (caller == "customer_lost")


@either_sort
@pytest.mark.parametrize(
    ("hook", "outcomes"),
    [
        ("customer_arriving", ["served", "removed", "removed", "served"]),
        ("service_starting", ["served", "served", "removed", "lost"]),
        ("customer_leaving", ["served", "served", "removed", "lost"]),
        ("customer_lost", ["served", "removed", "removed", "lost"]),
    ],
)
def test_a_hook_may_empty_the_queue_of_its_own_station(hook, outcomes, sort):
    def clear(sim, station, customer):
        for each in sim.queued(station):
            sim.drop(each)

    net = one_station(range(4), service=10, capacity=2, **{hook: clear}, **sort)
    assert column(net, "outcome") == outcomes


@pytest.mark.parametrize("hook", ["customer_leaving", "customer_lost"])
@either_sort
def test_a_kept_customer_stays_in_the_network_and_in_its_figures(hook, sort):
    def keep(sim, station, customer):
        sim.keep(customer)
        sim.schedule(20, sim.arrive, "b", customer)

    net = one_station([0, 1], service=10, capacity=0, **{hook: keep}, **sort)
    net.add_station("b", service=3)
    result = qnet.simulate(net, until=50)
    times = [33] if hook == "customer_leaving" else [10, 23]
    assert (result.entered, result.completed) == (2, len(times))
    assert pytest.approx((sum(times) / len(times), sum(times) / 50)) == (result.W, result.L)


def test_a_kept_customer_is_late_at_a_sink_like_any_other():
    net = one_station([0, 1], service=1)
    net.nodes["a"]["customer_leaving"] = lambda sim, _, c: sim.keep(c) if c.id else None
    net.add_sink("out", target=5)
    net.route("a", "out")
    result = qnet.simulate(net, until=50)
    assert (result.unfinished, result["out"].service_level) == (1, 0.5)


def test_a_kept_customer_who_is_never_sent_on_is_an_error_in_a_run_that_must_empty():
    net = one_station([0], service=1, customer_leaving=lambda sim, _, customer: sim.keep(customer))
    with pytest.raises(SimulationError, match=r"kept by sim\.keep"):
        qnet.simulate(net)


@pytest.mark.parametrize("hook", ["customer_leaving", "customer_lost"])
def test_a_leaving_customer_is_dropped_once_and_does_not_retry(hook):
    retry = {"retry": 1} if hook == "customer_lost" else {}
    drop = {hook: lambda sim, station, customer: sim.drop(customer)}
    result = qnet.simulate(one_station([0, 1], service=10, capacity=0, **drop, **retry))
    assert (result.dropped, result.unfinished) == (2 if hook == "customer_leaving" else 1, 0)


def test_a_kept_customer_keeps_its_holds_and_a_dropped_one_gives_them_back():
    net = qnet.Network()
    net.add_station("bed", hold_until=EXIT, channels=2)
    net.add_station("a", service=50)
    net.route("bed", "a")
    sim = paused(add_source(net, "in", "bed", [0, 0, 0]), 3)
    (customer,) = sim.queued("a")
    sim.keep(customer)
    sim.schedule(4, sim.drop, customer)
    assert ended(sim, "started", "bed") == [0, 0, 7]


@pytest.mark.parametrize("action", ["drop", "keep"])
def test_taking_one_out_of_a_queue_lets_in_one_who_is_blocked(action):
    net = one_station([0, 0, 0], service=1)
    net.add_station("b", service=50, capacity=1, when_full="block")
    net.route("a", "b")
    sim = paused(net, 5)
    getattr(sim, action)(sim.queued("b")[0])
    sim.run(until=6)
    assert ids(sim.queued("b")) == [2]


@either_sort
@pytest.mark.parametrize("action", ["drop", "keep"])
def test_one_who_is_dropped_or_kept_on_leaving_blocks_nobody(action, sort):
    def take(sim, station, customer):
        if customer.id == 1:
            getattr(sim, action)(customer)

    net = one_station([0, 0, 0], service=1, customer_leaving=take, **sort)
    net.add_station("b", service=50, capacity=0, when_full="block")
    net.route("a", "b")
    assert column(net, "started", "a", until=10) == [0, 1, 2]
    result = qnet.simulate(net, until=10)
    assert (result.dropped, result.unfinished) == ((1, 2) if action == "drop" else (0, 3))


@either_sort
@pytest.mark.parametrize("action", ["drop", "keep"])
def test_one_who_is_blocked_cannot_be_dropped_or_kept(action, sort):
    seen = []
    net = one_station([0, 0], service=1, customer_leaving=lambda *a: seen.append(a[2]), **sort)
    net.add_station("b", service=50, capacity=0, when_full="block")
    net.route("a", "b")
    with pytest.raises(SimulationError, match="none of those"):
        getattr(paused(net, 5), action)(seen[1])


def test_a_dropped_customer_no_longer_fills_a_batch_or_starts_its_timeout():
    sim = paused(one_station([0, 2], service=1, batch=Batch(3, timeout=5)), 3)
    sim.drop(sim.queued("a")[0])
    assert ended(sim, "left") == [3, 8]


@pytest.mark.parametrize("discipline", ["fifo", "lifo", "siro", "priority", "sjf", "same_kind"])
def test_one_may_be_dropped_from_the_middle_of_any_queue(discipline):
    sim = paused(by_kind({"x": [0, 2, 4], "y": [1, 3]}, service=9, discipline=discipline), 5)
    sim.drop(next(each for each in sim.queued("a") if each.id == 2))
    assert sorted(ids(sim.queued("a"))) == [1, 3, 4]
    assert ended(sim, "outcome") == ["served", "served", "removed", "served", "served"]


def test_dropping_a_piece_drops_its_customer():
    net = qnet.Network()
    net.add_fork("fork")
    net.add_station("a", service=9)
    net.route("fork", "a", pieces=2)
    sim = paused(add_source(net, "in", "fork", [0]), 1)
    sim.drop(sim.queued("a")[0])
    sim.run()
    assert (sim.result().completed, sim.result().dropped) == (0, 1)


@pytest.mark.parametrize("action", ["drop", "keep"])
@pytest.mark.parametrize("hook", ["customer_arriving", "service_starting"])
def test_one_who_is_arriving_or_in_service_cannot_be_dropped_or_kept(action, hook):
    net = one_station([0], service=1, **{hook: lambda sim, _, c: getattr(sim, action)(c)})
    with pytest.raises(SimulationError, match=f"{action} takes a customer who waits in a queue"):
        qnet.simulate(net)


def test_a_hook_cannot_both_drop_a_customer_and_name_where_it_goes():
    net = two_queues(customer_leaving=lambda sim, _, customer: sim.drop(customer) or "b")
    with pytest.raises(SimulationError, match="routed once"):
        qnet.simulate(net)


def test_a_refused_call_does_no_harm():
    sim, other = paused(two_queues(), 4), paused(two_queues(), 4)
    first, second = sim.queued("a")
    sim.drop(second)
    for call, message in [
        (lambda: sim.drop(second), "customer 2 is none of those"),
        (lambda: sim.keep(sim.customer()), "none of those"),
        (lambda: sim.drop(1), "drop takes a customer"),
        (lambda: sim.reprioritize("a", 1), "reprioritize takes a customer"),
        (lambda: sim.reprioritize(first, "high"), "priority"),
        (lambda: sim.keep(other.queued("a")[0]), "another simulation"),
        (lambda: sim.reprioritize(other.queued("a")[0], 1), "another simulation"),
        (lambda: sim.arrive("c", first), "no station is called 'c'"),
        (lambda: sim.arrive("b", first, service=-1), "service"),
        (lambda: sim.queued("c"), "no station is called 'c'"),
        (lambda: sim.free("c"), "no station is called 'c'"),
    ]:
        with pytest.raises(SimulationError, match=message):
            call()
    assert ended(sim, "left") == [10, 20, 4]


def test_state_starts_empty_in_every_replication():
    def setup(sim):
        assert sim.state == {}
        sim.state["made"] = 0

    def service(sim, customer):
        sim.state["made"] += 1
        return sim.state["made"]

    net = one_station([0, 10, 20], graph={"setup": setup}, service=service)
    assert qnet.simulate(net, replications=3).W.values.tolist() == [2, 2, 2]
