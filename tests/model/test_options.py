import dataclasses
import inspect
import pickle

import pytest
from support import ROOT, one_station

import qnet
from qnet import sizes
from qnet.model import specs
from qnet.model.options.vocabulary import OPTIONS, ROLES, wrong_name


@pytest.mark.parametrize("role", ROLES)
def test_a_signature_agrees_with_the_declared_options(role):
    parameters = inspect.signature(getattr(qnet.Network, f"add_{role}")).parameters.values()
    defaults = {each.name: each.default for each in parameters if each.kind is each.KEYWORD_ONLY}
    assert defaults.keys() == OPTIONS[role].options.keys()
    for name, option in OPTIONS[role].options.items():
        assert defaults[name] in (None, option.default)


def test_route_takes_every_option_of_an_edge():
    assert OPTIONS["edge"].options.keys() - inspect.signature(
        qnet.Network.route
    ).parameters.keys() == {"p"}


@pytest.mark.parametrize("owner", OPTIONS)
def test_rules_name_real_options_and_synonyms_lead_to_theirs(owner):
    options = OPTIONS[owner].options
    for name, option in options.items():
        assert {rule.other for rule in (*option.conflicts, *option.no_effect)} <= options.keys()
        for word in option.synonyms.split():
            assert wrong_name(word, owner).meant == name


def test_a_spec_pickled_before_an_option_existed_has_its_default():
    station = specs.StationSpec(name="a", blocks=False, hooks={})
    del vars(station)["when_full"]
    assert dataclasses.asdict(pickle.loads(pickle.dumps(station)))["when_full"] == "reject"


def test_an_edge_that_was_pickled_as_a_tuple_opens_whole():
    pickled = b"\x80\x02cqnet.model.specs\nPassage\nX\x01\x00\x00\x00xK\x02\x86\x81."
    assert pickle.loads(pickled) == specs.EdgeSpec(becomes="x", delay=2)


def test_every_problem_of_one_node_is_listed():
    breakdown = qnet.Breakdown(up=-1, repair=-2)
    net = one_station(
        [0], source={"limit": -1}, service={"x": -3}, capacity=-1, breakdown=breakdown
    )
    net.add_edge("a", "a", p=0.7, delay=-1)
    net.add_edge("a", "nowhere", p=0.7)
    with pytest.raises(qnet.ModelError, match=r"^9 problems") as caught:
        net.validate()
    causes = "limit must|service['x']|capacity must|.up must|.repair must|delay must|sum to 1.4|"
    for cause in (causes + "never declared|kind 'in' has no service time").split("|"):
        assert cause in str(caught.value)


@pytest.mark.parametrize(
    "station",
    [
        {"discipline": "Priority", "preempt": "resume"},
        {"service": {"in": "2"}},
        {"service": {0.5: 2}},
        {"routing": "shortest"},
    ],
)
def test_one_mistake_is_one_problem(station):
    with pytest.raises(qnet.ModelError, match=r"^station 'a'"):
        one_station([0], **{"service": 1, **station}).validate()


def test_the_rules_state_every_largest_size():
    table = (ROOT / "docs/rules.md").read_text("utf-8").partition("## Largest sizes")[2]
    stated = [
        line.split("|")[-2].strip() for line in table.split("\n## ")[0].split("\n") if "|" in line
    ]
    limits = [f"{value:,}" for name, value in vars(sizes).items() if name.startswith("MOST_")]
    assert sorted(stated[2:]) == sorted(limits)
