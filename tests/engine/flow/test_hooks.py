import numpy as np
import pytest
from support import bare_stations, column, one_station

import qnet
from qnet import EXIT, Arrival, SimulationError


def three_stations(graph=None, **hooks):
    net = one_station([0], service=1, graph=graph, **hooks)
    net.add_station("b", service=2)
    net.add_station(1, service=3)
    net.route("a", "b")
    return net


def test_hooks_run_in_order_and_see_the_visit():
    log = []

    def logger(event):
        return lambda sim, station, c: log.append((event, sim.now, c.id, c.wait, c.channel))

    hooks = ("customer_arriving", "service_starting", "customer_leaving", "customer_lost")
    net = one_station([0, 1, 2], service=4, capacity=1, **{h: logger(h[-4:]) for h in hooks})
    qnet.simulate(net)
    assert log == [
        ("ving", 0, 0, 0, None),
        ("ting", 0, 0, 0, 0),
        ("ving", 1, 1, 0, None),
        ("ving", 2, 2, 0, None),
        ("lost", 2, 2, 0, None),
        ("ting", 4, 1, 3, 0),  # the channel takes the next customer before the first leaves
        ("ving", 4, 0, 0, 0),
        ("ving", 8, 1, 3, 0),
    ]


@pytest.mark.parametrize(
    ("returned", "path"),
    [(None, ["a", "b"]), (EXIT, ["a"]), (1, ["a", 1]), (np.int32(1), ["a", 1])],
)
def test_customer_leaving_chooses_the_destination(returned, path):
    assert column(three_stations(customer_leaving=lambda *_: returned), "station") == path


def test_arrive_in_a_hook_routes_the_customer_once():
    net = three_stations(customer_leaving=lambda sim, _, c: sim.arrive(1, c, service=10))
    result = qnet.simulate(net)
    assert (result["b"].arrived, result.entered, result.completed, result.W) == (0, 1, 1, 11)


def test_an_arrival_outcome_is_not_read_as_a_node():
    # The second new customer is QUEUED, which equals 1.
    net = three_stations(customer_leaving=lambda sim, *_: (sim.arrive("b"), sim.arrive("b"))[1])
    assert column(net, "station") == ["a", "b", "b", "b"]


def test_a_channel_state_or_event_is_not_read_as_a_node():
    for hook in (lambda sim, *_: sim.stop("a"), lambda sim, *_: sim.schedule(1, len, "")):
        assert column(three_stations(customer_leaving=hook), "station") == ["a", "b"]


@pytest.mark.parametrize("returned", [True, False, 1.0, "c", "in", ["b"], np.True_])
def test_a_return_value_that_is_no_destination_is_an_error(returned):
    with pytest.raises(SimulationError, match="customer_leaving at station 'a' returned"):
        qnet.simulate(three_stations(customer_leaving=lambda *_: returned))


def test_only_leaving_and_lost_hooks_may_redirect():
    with pytest.raises(SimulationError, match="only customer_leaving and customer_lost"):
        qnet.simulate(three_stations(customer_arriving=lambda *_: "b"))


@pytest.mark.parametrize(("own", "path"), [(1, ["a", 1]), (None, ["a"])])
def test_the_stations_hook_runs_first_and_the_first_destination_stands(own, path):
    calls = []

    def everywhere(sim, station, customer):
        calls.append(station)
        return EXIT

    net = three_stations({"customer_leaving": everywhere}, customer_leaving=lambda *_: own)
    assert column(net, "station") == path
    assert calls == path


def test_the_graphs_hook_sees_the_finished_visit_after_the_stations_hook_sent_it_on():
    seen = []
    graph = {"customer_leaving": lambda sim, at, c: seen.append((at, c.arrived, c.service))}
    qnet.simulate(three_stations(graph, customer_leaving=lambda sim, _, c: sim.arrive("b", c)))
    assert seen == [("a", 0, 1), ("b", 1, 2)]


@pytest.mark.parametrize(
    "hook",
    [
        lambda sim, _, c: (sim.arrive("b", c), sim.arrive(1, c))[1],
        lambda sim, _, c: (sim.arrive("b", c), 1)[1],
    ],
)
def test_routing_a_customer_twice_is_an_error(hook):
    with pytest.raises(SimulationError, match="routed once"):
        qnet.simulate(three_stations(customer_leaving=hook))


@pytest.mark.parametrize("hook", ["customer_arriving", "service_starting"])
def test_a_customer_at_a_station_cannot_be_sent_elsewhere(hook):
    with pytest.raises(SimulationError, match="already at a station"):
        qnet.simulate(three_stations(**{hook: lambda sim, _, c: sim.arrive("b", c)}))


@pytest.mark.parametrize(
    ("hook", "completed"),
    [
        (lambda *_: "b", 2),
        (lambda sim, _, c: sim.arrive("b", c), 2),
        (lambda *_: None, 1),
        (lambda *_: EXIT, 1),
    ],
)
def test_a_lost_customer_may_overflow(hook, completed):
    net = one_station([0, 1], service=5, capacity=0, customer_lost=hook)
    net.add_station("b", service=1)
    result = qnet.simulate(net)
    assert (result["a"].lost, result.completed, result.dropped) == (1, completed, 2 - completed)


def test_trying_another_station_after_a_loss_is_the_same_customer():
    net = bare_stations("a", "b", service=2, capacity=0)
    sim = qnet.Simulation(net)
    sim.arrive("a")
    customer = sim.customer()
    assert sim.arrive("a", customer) is Arrival.LOST
    assert sim.arrive("b", customer) is Arrival.SERVED
    sim.run()
    assert (sim.result().entered, sim.result().dropped, sim.result().completed) == (2, 0, 2)


def test_a_customer_who_left_may_enter_again():
    def come_back_once(sim, station, customer):
        if sim.now == 1:
            sim.schedule(5, sim.arrive, "a", customer)

    result = qnet.simulate(one_station([0], service=1, customer_leaving=come_back_once))
    assert (result.entered, result.completed, result.W, result.end_time) == (2, 2, 1, 7)


def test_a_priority_set_on_arrival_places_the_customer_and_a_later_one_does_not():
    customers = []

    def triage(sim, station, customer):
        customer.priority = -customer.id
        customers.append(customer)

    net = one_station([0, 1, 2], service=5, discipline="priority", customer_arriving=triage)
    sim = qnet.Simulation(net, record=True)
    sim.run(until=4)
    customers[1].priority = -100
    assert customers[1].wait == 3
    sim.run()
    assert list(sim.result().records.started) == [0, 10, 5]


def test_a_changed_kind_shows_in_the_next_visit():
    net = three_stations(customer_leaving=lambda sim, _, c: setattr(c, "kind", "repeat"))
    assert column(net, "kind") == ["in", "repeat"]


def test_arrive_says_what_became_of_the_customer():
    sim = qnet.Simulation(bare_stations("a", capacity=1))
    assert [sim.arrive("a", service=1) for _ in range(3)] == [2, 1, 0]
    assert (sim.waiting("a"), sim.busy("a"), sim.questat("a").lost) == (1, 1, 1)


def test_arrive_takes_a_priority_and_a_service_distribution():
    sim = qnet.Simulation(bare_stations("a", discipline="priority"), record=True)
    services = qnet.Trace([1, 2, 3])
    for priority in (5, 4, 3):
        sim.arrive("a", service=services, priority=priority)
    sim.run()
    assert list(sim.result().records.finished) == [1, 6, 4]


def test_a_sojourn_starts_at_the_first_arrive_not_at_creation():
    sim = qnet.Simulation(bare_stations("a", service=2))
    customer = sim.customer(kind="vip", priority=1, due=9)
    sim.schedule(5, sim.arrive, "a", customer)
    sim.run()
    assert (sim.result().W, customer.created, customer["due"], customer.kind) == (2, 0, 9, "vip")
    assert ("due" in customer, "age" in customer, customer.get("age", 7)) == (True, False, 7)
    with pytest.raises(KeyError, match="did you mean 'due'"):
        customer["dues"]


def test_clear_stats_in_a_hook_is_a_warmup_by_count():
    def warm(sim, station, customer):
        if customer.id == 1:
            sim.clear_stats()

    a = qnet.simulate(one_station([0, 1, 2, 3], service=4, customer_leaving=warm))["a"]
    assert (a.duration, a.served, a.WQ, a.LQ, a.LQmax) == (8, 2, 9, 0.5, 1)


def test_terminate_ends_the_run_where_it_is():
    net = one_station([0, 1, 2], service=4, customer_leaving=lambda sim, *_: sim.terminate())
    result = qnet.simulate(net, until=100, drain=True)
    assert (result.end_time, result.completed, result.unfinished) == (4, 1, 2)


def test_a_hooks_exception_arrives_as_it_is_with_a_note():
    def hook(sim, station, customer):
        return 1 / (sim.replication - 2) and None

    with pytest.raises(ZeroDivisionError) as caught:
        qnet.simulate(one_station([1], service=2, customer_leaving=hook), replications=5, seed=77)
    assert caught.value.__notes__ == [
        "qnet: raised at time 3 in customer_leaving at station 'a', replication 2, seed 77"
    ]
