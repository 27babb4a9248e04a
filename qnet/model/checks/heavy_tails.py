"""Finds the queues whose mean wait has no bound, since a service time has infinite variance."""

import math
import warnings
from collections.abc import Iterator
from typing import Any

from qnet.distributions.from_scipy import FromScipy
from qnet.model.options.wording import as_typed
from qnet.model.paths import Paths
from qnet.model.specs import Model, StationSpec

_FAR_OUT = 1e8  # medians


def infinite_mean_waits(paths: Paths) -> Iterator[tuple[str, str]]:
    model = paths.model
    heavy = _heavy_tailed(model)
    if not heavy:
        return
    # A closed population keeps its queues short, and a saturated source does not queue at all.
    endless = [source for source in model.sources.values() if not source.is_finite]
    reached = paths.reached((paths.starts[source.name] for source in endless), lambda at: True)
    unqueued = {source.first_station for source in endless}
    visits = [at for at in reached if at.node in model.stations and at.node not in unqueued]
    patient = {at.node for at in visits if not model.stations[at.node].is_impatient(at.kind)}
    for at in visits:
        station, service = model.stations[at.node], paths.service(at)
        times = service and service.distribution
        is_heavy = isinstance(times, FromScipy) and id(times.original) in heavy
        if is_heavy and at.node in patient and _has_unlimited_queue(station):
            # With enough channels to spare, the others can keep the mean wait finite.
            is_alone = len(station.servers) == 1 and station.staff.levels.peak == 1
            yield (
                model.label(at.node),
                f"the service time {as_typed(times)} has infinite variance, so the long-run mean "
                f"wait {'is' if is_alone else 'can be'} infinite, and then WQ, LQ and their "
                "intervals mislead; read a quantile or the service_level instead, or use a "
                "distribution with an upper bound",
            )


def _has_unlimited_queue(station: StationSpec) -> bool:
    is_ample = any(each.staff.levels.peak == math.inf for each in station.servers)
    return station.capacity == math.inf and station.discipline != "ps" and not is_ample


def _heavy_tailed(model: Model) -> set[int]:
    """The ids of scipy's service times with infinite variance. qnet's own have none."""
    services = (each for one in model.services() for each in (one, *(one.by_kind or {}).values()))
    times = (each.distribution for each in services)
    distinct = {id(each.original): each for each in times if isinstance(each, FromScipy)}
    return {key for key, each in distinct.items() if _has_infinite_variance(each)}


def _has_infinite_variance(times: FromScipy) -> bool:
    original: Any = times.original
    if not hasattr(original, "support") or original.support()[1] < math.inf:
        return False
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of integrals that do not converge
        try:
            if hasattr(original, "pdf") and original.pdf(_FAR_OUT * original.median()) == 0:
                return False  # a light tail, whose variance scipy may take a second to integrate
            variance = times.variance
        except Exception:  # a class of the user's may draw well, and still have no moments
            return False
    # Where the variance does not exist, scipy's formulas give infinity, NaN or a negative number.
    return not 0 <= variance < math.inf
