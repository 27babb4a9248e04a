"""A wrong guess at a figure's name says what to write."""

import re

import pytest
from support import one_station

import qnet


@pytest.mark.parametrize(
    ("slip", "advice"),
    [
        ("result['a'].Wq", "did you mean 'WQ'"),
        ("result.WQ", "result['a'].WQ"),
        ("result.a", "write result['a']"),
        ("result['a']['WQ']", "write .WQ"),
        ("result['a'].during(0)", "result.during(time)[name]"),
        ("result['a'].over_time()", "result.over_time(name)"),
        ("result['a'].quantile(0.5)", "write .wait.quantile(q)"),
        ("result['a'].wait.median", "write .quantile(0.5)"),
        ("result.sojourn.median", "write .quantile(0.5)"),
        ("result.sojourn.quantile(95)", "from 0 to 1, such as 0.95, not 95"),
        ("result.sojourn.quantile(0.9)", "run with quantiles=[0.9]"),
        ("result['a'].by_kind['in'].p_wait", "whole station, but not by kind"),
        ("setattr(customer, 'due', 1)", "write customer['due'] = "),
        ("customer.due", "write customer['due']"),
    ],
)
def test_a_slip_is_answered_with_what_to_write(slip, advice):
    result = qnet.simulate(one_station([0], service=1))
    with pytest.raises((AttributeError, TypeError, qnet.ModelError), match=re.escape(advice)):
        eval(slip, {"result": result, "customer": qnet.Simulation().customer()})


def test_a_kinds_utilisation_has_both_its_names():
    kind = qnet.simulate(one_station([0], service=1), until=4)["a"].by_kind["in"]
    assert kind.utilization == kind.util == 0.25
