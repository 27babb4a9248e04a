"""Would a third pharmacist or a second till shorten a visit more, going by a month's log?

The script writes the log itself, from a network for which queueing theory knows the answer.
Times are in minutes.
"""

import sys
import tempfile
from pathlib import Path

import pandas as pd

import qnet

OPEN = 10 * 60


def write_log(path: Path) -> None:
    """Thirty days from 8:00, as a till system would export them."""
    truth = qnet.Network()
    truth.add_source("door", rate=0.35)
    truth.add_station("counter", service=qnet.Exponential(mean=4), channels=2)
    truth.add_station("till", service=qnet.Exponential(mean=1.5))
    truth.route("door", "counter")
    truth.route("counter", {"till": 0.8})
    visits = qnet.simulate(
        truth, until=OPEN, drain=True, replications=30, seed=1, record=True
    ).records
    days = pd.Timestamp("2024-04-01 08:00") + pd.to_timedelta(visits["replication"], unit="D")
    log = {"Date": days.dt.strftime("%d/%m/%Y")}
    log["Ticket"] = visits["replication"] * 1000 + visits["customer"]
    log["Activity"] = visits["station"]
    for name in ("arrived", "started", "finished"):
        log[name.title()] = (days + pd.to_timedelta(visits[name], unit="min")).dt.strftime(
            "%H:%M:%S"
        )
    pd.DataFrame(log).to_csv(path, sep=";", index=False)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        write_log(Path(folder, "pharmacy.csv"))
        log = qnet.read_log(Path(folder, "pharmacy.csv"))
    net = qnet.from_log(log)
    print(qnet.check(net, log, seed=2).round(3), end="\n\n")

    plans = {
        "as it is": net,
        "third pharmacist": qnet.from_log(log, channels={"counter": 3}),
        "second till": qnet.from_log(log, channels={"till": 2}),
    }
    visit = qnet.compare(plans, until=OPEN, drain=True, replications=400, seed=3)
    # Erlang's formula for the true network in the long run. A month's log gives its rates to
    # about 1%, and a day starts empty, so the model of the log differs by more than its ±.
    for plan, known in zip(plans, (9.91, 6.57, 9.10), strict=True):
        print(
            f"{plan}: a visit takes {visit.estimates[plan]} (known for the long run: {known:.2f})"
        )
    print(f"Best: {visit.best}, which saves {visit.difference('as it is', visit.best)} minutes")
    for path in sys.argv[1:]:
        counter = log[log["station"] == "counter"]
        ax = qnet.plot.fit((counter["end"] - counter["start"]).rename("minutes at the counter"))
        ax.figure.savefig(path, dpi=150)
