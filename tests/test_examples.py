import runpy
import sys
from functools import partial

import matplotlib.pyplot as plt
import pytest
from support import ROOT, assert_near
from theory.markov_chains import Chain

import qnet
from examples.conwip_line import conwip_line
from examples.cubicles_and_boarding import DAY, department
from examples.two_skills import KNOWN_SHARES_LOST, call_centre


@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.stem)
def test_an_example_prints_its_answer_and_saves_its_figure(script, tmp_path, monkeypatch, capsys):
    figure = tmp_path / "figure.png"
    monkeypatch.setattr(sys, "argv", [str(script), str(figure)])
    monkeypatch.syspath_prepend(script.parent)
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(script), run_name="__main__")
    plt.close("all")
    assert "known" in capsys.readouterr().out
    assert figure.exists() == ("savefig" in script.read_text("utf-8"))


def shares_lost_in_the_two_skill_chain(cross_trained, most_waiting=30):
    """A state is the calls that wait or are with a specialist, and those with the cross-trained."""
    rate, talk, patience, speed = (1.2, 1.0), (4, 6), (2, 5), 0.9
    team = (6 - cross_trained // 2, 8 - cross_trained // 2)

    def waiting(state, skill):
        return max(state[skill] - team[skill], 0)

    def moved(state, *changes):
        """Apply (place, step) pairs, and then give a free cross-trained agent a waiting call."""
        state = list(state)
        for place, step in changes:
            state[place] += step
        for skill in (0, 1):
            if waiting(state, skill) and state[2] + state[3] < cross_trained:
                state[skill] -= 1
                state[2 + skill] += 1
        return tuple(state)

    def moves(state):
        for skill in (0, 1):
            if waiting(state, skill) < most_waiting:
                yield moved(state, (skill, 1)), rate[skill]
            if state[skill]:
                ending = min(state[skill], team[skill]) / talk[skill]
                yield moved(state, (skill, -1)), ending + waiting(state, skill) / patience[skill]
            if state[2 + skill]:
                yield moved(state, (2 + skill, -1)), state[2 + skill] * speed / talk[skill]

    chain = Chain((0, 0, 0, 0), moves)
    return [
        chain.long_run_mean(partial(waiting, skill=skill)) / (patience[skill] * rate[skill])
        for skill in (0, 1)
    ]


@pytest.mark.parametrize("cross_trained", KNOWN_SHARES_LOST)
def test_the_two_skill_centre_loses_the_callers_that_its_markov_chain_does(cross_trained):
    exact = shares_lost_in_the_two_skill_chain(cross_trained)
    result = qnet.simulate(
        call_centre(cross_trained), until=5000, warmup=100, replications=20, seed=1
    )
    for (skill, known), share in zip(KNOWN_SHARES_LOST[cross_trained].items(), exact, strict=True):
        assert_near(result[skill].p_abandon, share)
        assert known == pytest.approx(share, abs=5e-5)


def test_the_departments_staff_do_the_work_that_comes_in_a_day():
    result = qnet.simulate(department(), until=32 * DAY, warmup=2 * DAY, replications=10, seed=1)
    assert_near(result["doctor"].util, (52 * 30 + 104 * 15) / (76 * 60))
    assert_near(result["nurses"].util, (52 * (6 + 30) + 104 * (6 + 12)) / (100 * 60))


def test_a_conwip_line_with_one_card_makes_one_job_at_a_time():
    result = qnet.simulate(conwip_line(1), until=20_000, replications=20, seed=1)
    assert_near(result.throughput, 1 / ((5 + 6 + 4 + 6) * (1 + 30 / 300)))
