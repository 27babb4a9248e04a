"""What can happen to a population that never outnumbers the channels, and where it ends."""

import pytest
from support import add_source, one_station

import qnet
from qnet.model.events import possible_events
from qnet.model.from_graph import read_model
from qnet.model.sink_chances import SinkChances


def possible(population=2, **station):
    net = one_station(source={"population": population}, service=1, channels=2, **station)
    events = possible_events(read_model(net))["station"]
    return {event for event, flags in events.items() if flags[0] and event != "room"}


@pytest.mark.parametrize(
    "station",
    [{"units": 2}, {"needs": qnet.Pool("p", 1)}, {"wrap_up": 1}, {"hold_until": qnet.EXIT}],
)
def test_customers_may_wait_although_there_is_a_channel_for_each(station):
    assert possible() == set()
    assert possible(**station) == {"waited"}


def test_an_option_by_kind_makes_its_event_possible_if_any_kind_has_it():
    never = float("inf")
    assert possible(3, balk={"in": 0}, patience={"in": never}, target={"in": never}) == {"waited"}
    events = possible(3, balk={"in": 0.1}, patience={"in": 1}, target={"in": 1})
    assert events == {"waited", "balked", "reneged", "abandoned", "late"}


def test_the_parts_of_one_product_share_its_chance_of_reaching_a_sink():
    net = qnet.Network()
    net.add_assembly("kit", parts={"part": 4})
    net.add_sink("out")
    add_source(net, "part", "kit", [0])
    net.route("kit", "out")
    assert SinkChances(read_model(net), ["out"]).of("kit", "part") == [0.25]
