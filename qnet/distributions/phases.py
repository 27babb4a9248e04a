"""Reads and checks the matrices of rates between phases, and finds the time spent in each phase.

Here `moves` holds the rates from phase to phase, with 0 on its diagonal, and `exits` holds the
rate at which each phase ends the time.
"""

import math
from typing import Any

import numpy as np

from qnet.errors import ModelError
from qnet.sizes import MOST_MATRIX_PHASES
from qnet.values import Floats, floats, is_series, items, shown

SUM_TOLERANCE = 1e-9  # relative, for numbers that should add up to 0 or to 1
_WIDEST_RATE = 1e100  # a variance squares it


def square_matrix(label: str, value: Any) -> Floats:
    """A read-only copy."""
    is_table = getattr(value, "ndim", None) == 2 and hasattr(value, "__array__")
    rows = items(label, np.asarray(value) if is_table else value) if is_series(value) else ()
    if not rows or not all(map(is_series, rows)):
        raise ModelError(
            f"{label} must be a square matrix, not {shown(value)}; "
            "write a list of rows, one for each phase"
        )
    if len(rows) > MOST_MATRIX_PHASES:
        raise ModelError(f"{label} can have at most {MOST_MATRIX_PHASES} phases, not {len(rows):,}")
    read = [floats(f"{label}[{index}]", row) for index, row in enumerate(rows)]
    for index, row in enumerate(read):
        if len(row) != len(read):
            raise ModelError(
                f"{label} must be square, so row {index} needs a length of {len(read)}, "
                f"not {len(row)}"
            )
    matrix = np.array(read) + 0.0  # so that -0.0 prints and compares as 0
    require(label, matrix, abs(matrix) <= _WIDEST_RATE, f"at most {_WIDEST_RATE:g} in size")
    matrix.flags.writeable = False
    return matrix


def require(label: str, matrix: Floats, holds: Any, wanted: str) -> None:
    for row, column in np.argwhere(~holds)[:1]:
        raise ModelError(f"{label}[{row}][{column}] must be {wanted}, not {matrix[row, column]:g}")


def moves_of(label: str, matrix: Floats) -> Floats:
    """The rates off the diagonal, once all signs are checked."""
    diagonal = np.eye(len(matrix), dtype=bool)
    leaving = "below 0, since it is minus the rate of leaving that phase"
    require(label, matrix, ~diagonal | (matrix < 0), leaving)
    require(
        label, matrix, ~diagonal | (matrix <= -1 / _WIDEST_RATE), f"{-1 / _WIDEST_RATE:g} or less"
    )
    require(label, matrix, diagonal | (matrix >= 0), "0 or more, since it is a rate")
    return np.where(diagonal, 0.0, matrix)


def row_sums(*matrices: Floats) -> Floats:
    return np.array([math.fsum(row) for row in np.hstack(matrices)])


def reachable(moves: Floats) -> Any:
    """Whether the phase of each row can lead to that of each column."""
    leads = (moves > 0) | np.eye(len(moves), dtype=bool)
    for _ in range(len(moves).bit_length()):
        leads = leads @ leads
    return leads


def mean_stays(moves: Floats, exits: Floats) -> Floats:
    """The mean time in the phase of each column before the exit, from the phase of each row.

    This is the inverse of -T. Unlike numpy's, this elimination never subtracts, so it keeps its
    digits when the rates lie far apart.
    """
    size = len(moves)
    table = np.hstack([moves, exits[:, None], np.eye(size)])
    for phase in range(size):
        table[phase, phase] = 0
        table[phase] /= table[phase, : size + 1].sum()
        entering = table[:, phase].copy()
        table[:, phase] = 0
        table += np.outer(entering, table[phase])
    return table[:, size + 1 :]


def moments(family: str, start: Floats, stays: Floats) -> dict[str, float]:
    """The mean and variance of the time to the exit, from the chances `start` of each phase."""
    remaining = stays.sum(axis=1)
    mean = float(start @ remaining)
    variance = 2 * float(start @ stays @ remaining) - mean * mean
    if not 0 < variance < math.inf:
        raise ModelError(f"{family}: its rates lie too far apart to compute its mean and variance")
    return {"mean": mean, "variance": variance}
