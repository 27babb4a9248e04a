import math

import numpy as np
import pandas as pd
import pytest

import qnet

BOTH = pytest.mark.parametrize("plot", [qnet.plot.histogram, qnet.plot.ecdf])


def bins(ax):
    return [(bar.get_x(), bar.get_x() + bar.get_width(), bar.get_height()) for bar in ax.patches]


@pytest.mark.parametrize("kind", [list, iter, np.array, pd.Series, qnet.Estimate])
def test_whole_numbers_get_a_bin_each(kind):
    ax = qnet.plot.histogram(kind([1, 1, 2, 4]))
    assert bins(ax) == [(0.5, 1.5, 2), (1.5, 2.5, 1), (2.5, 3.5, 0), (3.5, 4.5, 1)]


def test_wide_range_of_whole_numbers_is_grouped_evenly():
    # Sturges' rule asks for 8 bins, so each takes 13 numbers and the last has 9 left.
    ax = qnet.plot.histogram(range(100))
    assert bins(ax) == [(13 * n - 0.5, 13 * n + 12.5, 13 if n < 7 else 9) for n in range(8)]


def test_real_numbers_are_binned_from_least_to_greatest():
    ax = qnet.plot.histogram([0.5, 1.0, 2.0, 3.5])
    assert bins(ax) == [(0.5, 1.5, 2), (1.5, 2.5, 1), (2.5, 3.5, 1)]


def test_booleans_count_as_zero_and_one():
    assert bins(qnet.plot.histogram([True, False, True])) == [(-0.5, 0.5, 1), (0.5, 1.5, 2)]


@pytest.mark.parametrize("values", [[0, 0], [0.25, 0.25], [0.3, 0.1 + 0.2], [1e20, 1e20]])
def test_constant_data_is_one_bar(values):
    ((low, high, count),) = bins(qnet.plot.histogram(values))
    assert low < values[0] < high
    assert count == 2


def test_outlier_does_not_multiply_the_bins():
    assert len(bins(qnet.plot.histogram([*np.linspace(0, 1, 50), 1e9]))) == 60


@pytest.mark.parametrize(
    ("values", "steps"),
    [
        ([3, 1, math.nan, 3, 7], [[1, 0], [1, 0.25], [3, 0.75], [7, 1]]),
        ([2.5, 2.5], [[2.5, 0], [2.5, 1]]),
    ],
)
def test_ecdf_rises_by_each_values_share(values, steps):
    (line,) = qnet.plot.ecdf(values).lines
    assert line.get_xydata().tolist() == steps
    assert line.get_drawstyle() == "steps-post"


@BOTH
@pytest.mark.parametrize(
    ("values", "note"),
    [
        ([1, 2], ""),
        (qnet.Estimate([1, math.nan, 2]), "1 NaN of 3 left out"),
        (pd.Series([1, None, 2], dtype="Int64"), "1 NaN of 3 left out"),
        (np.ma.array([1, 2, 3], mask=[0, 1, 0]), "1 NaN of 3 left out"),
        ([1, None, math.inf, 2], "1 NaN and 1 infinite of 4 left out"),
    ],
)
def test_values_left_out_are_counted_in_a_note(plot, values, note):
    assert plot(values).get_title("right") == note


@BOTH
@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([], "x is empty"),
        ([math.nan], "x holds only 1 NaN"),
        (3.0, "an Estimate or a flat array"),
        (np.ones((2, 2)), "an Estimate or a flat array"),
        ([1, "2"], r"x\[1\] must be a number, not '2'"),
        ([[1, 2]], r"x\[0\] must be a number"),
    ],
)
def test_data_that_is_empty_or_not_numbers_is_refused(plot, values, message):
    with pytest.raises(qnet.ModelError, match=message):
        plot(values)


@pytest.mark.parametrize("step", [0.9, 5])
def test_evenly_spaced_values_show_no_false_dips(step):
    bars = qnet.plot.histogram(np.repeat(3 + step * np.arange(200), 50)).patches
    assert len({bar.get_height() for bar in bars[:-1]}) == 1
    assert sum(bar.get_height() for bar in bars) == 10_000
