"""A progress bar that costs nothing until it shows."""

import sys
import time
import warnings
from typing import Any

QUIET_SECONDS = 2.0


class Progress:
    """Counts replications. `wanted=None` shows them to a person, once the work proves slow."""

    def __init__(self, wanted: bool | None) -> None:
        self.enabled = _is_watched() if wanted is None else wanted
        self._asked = bool(wanted)
        self._due = time.monotonic() + (0.0 if wanted else QUIET_SECONDS)
        self._done = self._total = 0
        self._bar: Any = None

    def expect(self, count: int) -> None:
        self._total += count
        self.advance(0)

    def advance(self, count: int) -> None:
        self._done += count
        if self._bar is not None:
            self._bar.total = self._total
            self._bar.update(count)
        elif self.enabled and self._done < self._total and time.monotonic() >= self._due:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # a notebook without widgets gets a text bar
                from tqdm.auto import tqdm
            self._bar = tqdm(total=self._total, initial=self._done, unit="run", leave=self._asked)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


def _is_watched() -> bool:
    ipython = sys.modules.get("IPython")
    if ipython is not None and hasattr(ipython.get_ipython(), "kernel"):
        return True
    try:
        return bool(sys.stderr.isatty())
    except (AttributeError, ValueError):  # there is no stderr, or it is closed
        return False
