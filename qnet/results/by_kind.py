"""Works out the figures of each kind at one station from a sample's ledger."""

import numpy as np

from qnet.engine.customers.kind_counts import LEDGER_COLUMNS
from qnet.names import Name
from qnet.results.figures import kind_figures
from qnet.results.sample import Sample
from qnet.values import Floats

_MOST_KINDS_LISTED = 50


class LedgerIndex:
    """Finds a station's rows without going through those of all the others."""

    def __init__(self, sample: Sample) -> None:
        self._sample = sample
        stations = sample["ledger"]["station"]
        self._order = np.argsort(stations, kind="stable")
        self._bounds = stations[self._order].searchsorted(
            np.arange(len(sample["station_names"]) + 1)
        )

    def kinds_at(self, station: int) -> tuple[list[Name | None], dict[str, Floats]]:
        """The kinds, and their figures with a column for each. Of many, only those that came."""
        sample = self._sample
        ledger, names = sample["ledger"], sample["kind_names"]
        rows = self._order[self._bounds[station] : self._bounds[station + 1]]
        came = ledger["kind"][rows].astype(np.intp)
        kinds = np.arange(len(names)) if len(names) <= _MOST_KINDS_LISTED else np.unique(came)
        runs = len(sample["sojourns"])
        cells = ledger["run"][rows].astype(np.intp) * len(kinds) + kinds.searchsorted(came)
        counts = {
            name: np.bincount(cells, ledger[name][rows], runs * len(kinds)).reshape(
                runs, len(kinds)
            )
            for name in LEDGER_COLUMNS[1:]
        }
        figures = kind_figures(counts, sample["network"]["duration"][:, None])
        return [names[kind] for kind in kinds], figures
