"""`read_log` beside pandas on a million rows, and how its time and memory grow."""

import functools
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

import qnet

ROWS = 1_000_000
TIMES = ["arrival", "start", "end"]
# For each style of log, how its times are written; pandas is told this, and qnet is not.
STYLES = {
    "ISO timestamps": "%Y-%m-%d %H:%M:%S",
    "ISO timestamps with an offset": "%Y-%m-%dT%H:%M:%S%z",
    "day-first timestamps": "%d/%m/%Y %H:%M:%S",
    "clock times beside a date": "%H:%M:%S",
    "plain numbers": "",
}


def write_log(path: Path, rows: int, style: str) -> Path:
    """Cases of four visits each, with the rows shuffled."""
    rng = np.random.default_rng(1)
    arrival = np.cumsum(rng.exponential(20, rows))
    start = arrival + rng.exponential(60, rows)
    seconds = {"arrival": arrival, "start": start, "end": start + rng.exponential(120, rows)}
    log = pd.DataFrame({"case": np.arange(rows) // 4, "station": rng.choice(list("ABCDEF"), rows)})
    for name, values in seconds.items():
        if not style:
            log[name] = (values / 60).round(3)
            continue
        iso = pd.Series((np.datetime64("2024-01-01T00:00:00") + values.astype(int)).astype(str))
        date, clock = iso.str[:10], iso.str[11:]
        if style.startswith("%d"):
            date = iso.str[8:10] + "/" + iso.str[5:7] + "/" + iso.str[:4]
        if style.startswith("%H"):
            log[name] = clock
            log["date"] = log.get("date", date)
        else:
            log[name] = iso + "+01:00" if style.endswith("%z") else date + " " + clock
    log.sample(frac=1, random_state=1).to_csv(path, index=False)
    return path


def with_pandas(path: Path, style: str) -> None:
    log = pd.read_csv(path)
    for name in TIMES:
        if not style:
            pd.to_datetime(log[name], unit="m")
        elif "date" in log:
            pd.to_datetime(log["date"] + " " + log[name], format=f"%Y-%m-%d {style}")
        else:
            pd.to_datetime(log[name], format=style)


def best_seconds(*jobs: Callable[[], object]) -> list[float]:
    """The least CPU time of three turns each, taken in rotation."""
    best = [float("inf")] * len(jobs)
    for _ in range(3):
        for position, job in enumerate(jobs):
            start = time.process_time()
            job()
            best[position] = min(best[position], time.process_time() - start)
    return best


def peak_bytes(path: Path) -> int:
    tracemalloc.start()
    qnet.read_log(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def report() -> None:
    with tempfile.TemporaryDirectory() as folder:
        large, small = Path(folder, "large.csv"), Path(folder, "small.csv")
        read_large, read_small = (functools.partial(qnet.read_log, p) for p in (large, small))
        print(f"{f'reading {ROWS:,} rows':36}{'qnet, s':>10}{'pandas, s':>10}{'ratio':>8}")
        for name, style in STYLES.items():
            write_log(large, ROWS, style)
            ours, theirs = best_seconds(read_large, functools.partial(with_pandas, large, style))
            print(f"{name:36}{ours:10.2f}{theirs:10.2f}{ours / theirs:8.2f}", flush=True)

        for path, rows in ((large, ROWS), (small, ROWS // 10)):
            write_log(path, rows, STYLES["ISO timestamps"])
        longer, shorter = best_seconds(read_large, read_small)
        peak = peak_bytes(large)
        print(f"\n{'growth, 10 times the rows':56}{'ratio':>8}")
        print(f"{'time':56}{longer / shorter:8.2f}")
        print(f"{'peak memory':56}{peak / peak_bytes(small):8.2f}")
        print(f"{'peak memory over the size of the file':56}{peak / large.stat().st_size:8.2f}")

        rows = "".join(f"{n},{n}.5\n" for n in range(ROWS // 10))
        large.write_text(f"start,end{',' * 16_381}\n{rows}")
        small.write_text(f"start,end\n{rows}")
        padded, plain = best_seconds(read_large, read_small)
        print(f"\n{'a header that ends in 16,381 commas, against none':56}{'ratio':>8}")
        print(f"{'time':56}{padded / plain:8.2f}")
        print(f"{'peak memory':56}{peak_bytes(large) / peak_bytes(small):8.2f}")


if __name__ == "__main__":
    report()
