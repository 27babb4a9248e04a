"""The rows of a Gantt chart: a group for each set of channels that a station uses."""

import itertools
from collections.abc import Mapping
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from qnet.plot._axes import LITERAL, label_stride, rows_in_view
from qnet.plot._results import declared_numbers
from qnet.plot._wording import counted, shortened
from qnet.results.result import Result
from qnet.values import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_NO_POOL = -1


class Group(NamedTuple):
    name: str
    owner: int  # a station, or for its stoppages a pool, numbered as in the spells
    rows: range


class Rows(NamedTuple):
    groups: list[Group]
    channels: Floats  # the number of each row's channel

    def name_those_in_view(self, ax: "Axes") -> None:
        """Name each channel if there is room, or else as many groups as fit."""
        view = rows_in_view(ax)
        stride = label_stride(ax, len(view))
        ticks: dict[float, str] = {}
        latest = -np.inf
        for name, _, own in self.groups:
            rows = range(max(own.start, view.start), min(own.stop, view.stop))
            middle = (rows.start + rows.stop - 1) / 2
            if stride == 1 and self.channels[own[-1]] > 0:
                ticks.update({row: f"{name} #{self.channels[row]:.0f}" for row in rows})
            elif rows and middle - latest >= stride:
                # A second line fits only beside a tall group.
                size = f"\n{counted(len(own), 'channel')}" if len(rows) >= 3 * stride else ""
                ticks[middle], latest = name + size, middle + stride * bool(size)
        top, bottom = ax.get_ybound()
        ticks = {y: label for y, label in ticks.items() if top <= y <= bottom}
        ax.set_yticks(list(ticks), list(ticks.values()), **LITERAL)


def rows_for(result: Result, spells: Mapping[str, Floats]) -> tuple[Rows, Floats]:
    """The rows, and the row of each spell. A station's group has a row even if it is unused."""
    stations, names_pools = len(result.stations), "pool" in spells
    keys = _keys(result, names_pools)
    always = len(keys)
    keys += [
        (stations + pool, pool if names_pools else _NO_POOL) for pool in range(len(result.pools))
    ]
    width = len(result.pools) + 1
    codes = np.array([owner * width + pool + 1 for owner, pool in keys])
    pools = np.nan_to_num(spells["pool"], nan=_NO_POOL) if names_pools else _NO_POOL
    order = codes.argsort()
    groups = order[codes[order].searchsorted(spells["station"] * width + pools + 1)]

    unused = np.setdiff1d(np.arange(always), groups)
    span = spells["channel"].max(initial=0) + 1
    places = np.r_[groups * span + spells["channel"], unused * span]
    places, rows = np.unique(places, return_inverse=True)
    shown, firsts = np.unique(places // span, return_index=True)
    bounds = itertools.pairwise([*firsts.tolist(), len(places)])
    found = [
        Group(_name(result, *keys[group]), keys[group][0], range(*ends))
        for group, ends in zip(shown.astype(int), bounds, strict=True)
    ]
    return Rows(found, places % span), rows[: len(groups)].astype(float)


def _keys(result: Result, names_pools: bool) -> list[tuple[int, int]]:
    """The station and the pool of each group, with a station's own channels first."""
    sample = result._sample
    keys: list[tuple[int, int]] = []
    for station in declared_numbers(result):
        pools = [_NO_POOL]
        if names_pools:
            pools = [*(sample["own_pools"][station] or pools), *sample["pools_used"][station]]
        keys += [(station, pool) for pool in dict.fromkeys(pools)]
    return keys


def _name(result: Result, owner: int, pool: int) -> str:
    if owner >= len(result.stations):
        return f"pool {shortened(result.pools[owner - len(result.stations)], 25)}"
    if pool == _NO_POOL:
        return shortened(result.stations[owner], 30)
    return f"{shortened(result.stations[owner], 20)}: {shortened(result.pools[pool], 20)}"
