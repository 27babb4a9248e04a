"""A progress bar that costs nothing until it shows."""

import importlib.util
import sys
import time
from typing import Any

QUIET_SECONDS = 2.0


class Progress:
    """Counts replications. `wanted=None` shows them to a person, once the work proves slow."""

    def __init__(self, wanted: bool | None) -> None:
        self.enabled = _is_watched() if wanted is None else wanted and is_open(sys.stderr)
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
            # `tqdm.auto` would warn in a notebook without widgets, which gets a text bar.
            widgets = _in_notebook() and importlib.util.find_spec("ipywidgets")
            tqdm = importlib.import_module("tqdm.auto" if widgets else "tqdm").tqdm
            self._bar = tqdm(total=self._total, initial=self._done, unit="run", leave=self._asked)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()


def is_open(stream: Any) -> bool:
    return stream is not None and not getattr(stream, "closed", False)


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


def _is_watched() -> bool:
    if not is_open(sys.stderr):
        return False
    return _in_notebook() or (hasattr(sys.stderr, "isatty") and sys.stderr.isatty())
