"""What an earlier release pickled shows today what it showed then."""

import functools
import gzip
import pickle
from pathlib import Path

import pytest
from pickled_objects import everything, network, shown
from support import run_python, with_idle_parts

import qnet

HERE = Path(__file__).parent


@functools.cache
def stored(file):
    with gzip.open(HERE / file) as stream:
        return pickle.load(stream)


def assert_still_holds(then, now, path):
    """A later release may show more, but never less or otherwise."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert key in now, f"{path} has lost {key!r}"
            assert_still_holds(value, now[key], f"{path}.{key}")
    elif isinstance(then, list):
        assert len(now) == len(then), path
        for position, pair in enumerate(zip(then, now, strict=True)):
            assert_still_holds(*pair, f"{path}[{position}]")
    elif isinstance(then, float):
        # Releases of scipy differ in the ninth digit of Student's t.
        assert now == pytest.approx(then, rel=1e-7, abs=1e-12, nan_ok=True), path
    else:
        assert now == then, path


CASES = [(file.name, name) for file in sorted(HERE.glob("*.gz")) for name in stored(file.name)]


@pytest.mark.parametrize(("file", "name"), CASES)
def test_a_stored_object_opens_whole(file, name):
    data, then = stored(file)[name]
    try:
        thing = pickle.loads(data)
    except Exception:
        if name not in ("fit", "network with scipy"):
            raise
        pytest.skip("it holds objects of pandas or scipy, whose older releases cannot open them")
    assert_still_holds(then, shown(thing), name)
    assert_still_holds(then, shown(pickle.loads(pickle.dumps(thing))), f"{name}, stored again,")
    assert repr(thing)


@with_idle_parts
def test_a_stored_network_runs_as_one_that_is_declared_today():
    opened = pickle.loads(stored("format_1.gz")["network"][0])
    then, now = (qnet.simulate(net, until=60, seed=1).to_frame() for net in (opened, network()))
    assert then.equals(now)


def test_what_is_pickled_today_opens_as_it_was():
    for name, thing in everything():
        assert_still_holds(shown(thing), shown(pickle.loads(pickle.dumps(thing))), name)


def test_the_interpreted_engine_opens_what_the_compiled_one_stored():
    data = stored("format_1.gz")["tally statistics"][0]
    code = f"import pickle; print(pickle.loads({data!r}).count)"
    assert int(run_python(code, QNET_PURE_PYTHON="1").stdout) == pickle.loads(data).count > 0
