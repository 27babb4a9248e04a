"""Ticks that show a model's times as times of day. The data stay in the model's own unit."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.ticker import Formatter, Locator, MaxNLocator

from qnet.units import CLOCK_UNITS

_MINUTE, _HOUR, _DAY = (CLOCK_UNITS[unit] for unit in ("min", "h", "d"))
_STEPS = (
    *(count * unit for unit in (1, _MINUTE) for count in (1, 2, 5, 10, 15, 30)),
    *(count * _HOUR for count in (1, 2, 3, 4, 6, 12, 24, 48, 7 * 24)),
)
_MOST_TICKS = 12


class Clock:
    """Converts between a model's times and seconds from the midnight before it opens."""

    def __init__(self, unit: str, opens: str) -> None:
        self._unit = CLOCK_UNITS[unit]
        parts = zip(opens.split(":"), (_HOUR, _MINUTE, 1), strict=False)
        self._opens = sum(int(count) * length for count, length in parts)

    def seconds(self, time: Any) -> Any:
        return self._opens + time * self._unit

    def time(self, seconds: Any) -> Any:
        return (seconds - self._opens) / self._unit


class ClockLocator(Locator):
    """At round times of day."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock

    def __call__(self) -> Sequence[float]:
        assert self.axis is not None
        return self.tick_values(*self.axis.get_view_interval())

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        first, last = sorted(self._clock.seconds(time) for time in (vmin, vmax))
        room = self.axis.get_tick_space() if self.axis else _MOST_TICKS
        most = min(max(0.8 * room, 2), _MOST_TICKS)
        shortest = (last - first) / most
        if shortest < 0.5:  # finer than a second, and with longer labels
            seconds = np.asarray(MaxNLocator(math.ceil(most / 2)).tick_values(first, last))
        elif shortest > _STEPS[-1]:
            days = MaxNLocator(int(most), integer=True).tick_values(first / _DAY, last / _DAY)
            seconds = np.maximum(np.asarray(days) - 1, 0) * _DAY  # day 1 starts at 0
        else:
            step = next(each for each in _STEPS if each >= shortest)
            seconds = step * np.arange(first // step, last // step + 2)
        slack = 1e-9 * (last - first)
        shown = np.unique(seconds[(first - slack <= seconds) & (seconds <= last + slack)])
        return list(self._clock.time(shown))


class ClockFormatter(Formatter):
    """`08:30`, with the day's number under its first tick where there is more than one day."""

    def __init__(self, clock: Clock, numbers_days: bool) -> None:
        self._clock, self._numbers_days = clock, numbers_days

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.format_ticks([x])[0].replace("\n", " ")

    def format_ticks(self, values: list[float]) -> list[str]:
        moments = [divmod(round(self._clock.seconds(float(time)), 6), _DAY) for time in values]
        in_seconds = any(second % _MINUTE for _, second in moments)
        only_midnights = len(moments) > 1 and not any(second for _, second in moments)
        labels, before = [], None
        for day, second in moments:
            lines = [] if only_midnights and self._numbers_days else [_written(second, in_seconds)]
            if self._numbers_days and day != before:
                lines.append(f"day {day + 1:,.0f}")
            labels.append("\n".join(lines))
            before = day
        return labels


def _written(second: float, in_seconds: bool) -> str:
    text = f"{second // _HOUR:02.0f}:{second % _HOUR // _MINUTE:02.0f}"
    return text + f":{second % _MINUTE:09.6f}".rstrip("0").rstrip(".") * in_seconds
