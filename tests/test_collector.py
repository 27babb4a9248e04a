import gc
import weakref

import pytest

from qnet.collector import collecting_seldom


class Cycle:
    def __init__(self):
        self.itself = self


@pytest.fixture(autouse=True)
def _small_threshold_and_no_counts(monkeypatch):
    monkeypatch.setattr("qnet.collector._NEW_OBJECTS_PER_COLLECTION", 5000)
    monkeypatch.setattr(gc, "get_count", lambda: (0, 0, 0))
    gc.collect()


def large_work():
    """Leaves garbage that has outlived a collection."""
    cycles = [Cycle() for _ in range(12_000)]
    return weakref.ref(cycles[0])


def test_the_garbage_of_large_work_is_freed_between_runs_and_at_the_end():
    with collecting_seldom() as collect_if_large:
        first = large_work()
        assert first() is not None
        collect_if_large()
        assert first() is None
        second = large_work()
    assert second() is None


def test_small_work_is_never_followed_by_a_full_collection():
    before = gc.get_stats()[2]["collections"]
    with collecting_seldom() as collect_if_large:
        for _ in range(1000):
            Cycle()
        collect_if_large()
    assert gc.get_stats()[2]["collections"] == before


def test_calls_that_end_out_of_order_as_in_threads_restore_the_threshold():
    usual = gc.get_threshold()
    first, second = collecting_seldom(), collecting_seldom()
    first.__enter__()
    second.__enter__()
    first.__exit__(KeyboardInterrupt, KeyboardInterrupt(), None)
    second.__exit__(None, None, None)
    assert gc.get_threshold() == usual


def test_a_threshold_that_was_set_meanwhile_is_kept():
    usual = gc.get_threshold()
    with collecting_seldom():
        gc.set_threshold(1234)
    kept = gc.get_threshold()[0]
    gc.set_threshold(*usual)
    assert kept == 1234
