"""Labels the axes of times and of figures, in the network's `unit`."""

from typing import TYPE_CHECKING

from qnet.results.figures import Figure
from qnet.results.result import Result
from qnet.units import CLOCK_UNITS

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TIMES = ("WQ", "WQQ", "WQmax", "W", "duration")
_RATES = ("lambda_", "l_eff", "l_lost", "throughput")


def label_time_axis(ax: "Axes", result: Result) -> None:
    """The x axis, whose limits must be set already."""
    unit, opens = result._sample["unit"], result._sample["opens"]
    if unit is None or opens is None:
        ax.set_xlabel("time" if unit is None else f"time ({unit})")
        return
    from qnet.plot._clock import Clock, ClockFormatter, ClockLocator  # imports matplotlib

    clock, end, day = Clock(unit, opens), ax.get_xlim()[1], CLOCK_UNITS["d"]
    is_longer_than_a_day = clock.seconds(end) - clock.seconds(0) > day * (1 + 1e-9)
    ax.xaxis.set_major_locator(ClockLocator(clock))
    ax.xaxis.set_major_formatter(ClockFormatter(clock, is_longer_than_a_day))
    ax.set_xlabel("time" if is_longer_than_a_day else "time of day")


def figure_label(figure: Figure, metric: str, result: Result) -> str:
    """Such as "mean wait, WQ (min)"."""
    label, unit = figure.label, result._sample["unit"]
    if metric.replace("_", " ") not in label:
        label += f", {metric}"
    if unit is not None and metric in _TIMES:
        return f"{label} ({unit})"
    if unit is not None and metric in _RATES:
        return f"{label} (per {unit if unit in CLOCK_UNITS else unit.removesuffix('s')})"
    return label


def interval_label(result: Result) -> str:
    return f"{100 * result.confidence:g}% interval"
