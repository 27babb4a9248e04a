"""What must hold in every run, worked out afresh from its records."""

import math
from collections import Counter

import numpy as np
from pytest import approx  # noqa: PT013

import qnet


def close(value):
    return approx(value, abs=1e-8, nan_ok=True)


def mean(values):
    return values.mean() if len(values) else math.nan


def columns(frame):
    numbers = {"arrived", "started", "finished", "left", "start", "end", "channel", "customer"}
    return {
        name: frame[name].to_numpy(float, na_value=np.nan)
        if name in numbers
        else frame[name].to_numpy()
        for name in frame
    }


def where(table, mask):
    return {name: values[mask] for name, values in table.items()}


def level_at(staff, times):
    staff = getattr(staff, "size", staff)
    if not isinstance(staff, qnet.Shifts):
        return np.full(len(times), float(staff))
    phases = times % staff.period if staff.period else times
    steps = np.searchsorted(list(staff.steps), phases, side="right") - 1
    return np.array(list(staff.steps.values()), float)[steps]


def count_at(starts, ends, times):
    return ((starts[:, None] <= times) & ~(ends[:, None] <= times)).sum(axis=0)


class Audit:
    def __init__(self, net, result):
        self.net, self.result = net, result
        self.start, self.end = result.warmup, float(result.end_time)
        self.visits, self.spells = columns(result.records), columns(result.activity)
        moments = [self.visits[name] for name in ("arrived", "started", "left")]
        moments += [self.spells["start"], self.spells["end"], np.arange(self.end), [self.end]]
        edges = np.unique(np.concatenate(moments))
        edges = edges[edges <= self.end]
        # Between these moments nothing changes, so their midpoints show every lasting state.
        lasting = np.diff(edges) > 1e-9
        self.times, self.spans = ((edges[1:] + edges[:-1]) / 2)[lasting], np.diff(edges)[lasting]

    def average(self, levels):
        return (levels * self.spans)[self.times > self.start].sum() / (self.end - self.start)

    def run(self):
        result, visits = self.result, self.visits
        assert result.entered == result.completed + result.dropped + result.unfinished
        assert np.all(np.diff(visits["arrived"]) >= 0)
        for before, after in (
            ("arrived", "started"),
            ("started", "finished"),
            ("finished", "left"),
        ):
            assert not np.any(visits[after] < visits[before])
        assert np.all(self.spells["end"] >= self.spells["start"])
        assert sum(kind.L for kind in result.by_kind.values()) == close(result.L)
        for name in result.stations:
            self.station(name)
        for pool in result.pools:
            members = [s for s in result.stations if self.staff_name(s) == pool]
            assert result[pool].reff == close(sum(result[name].reff for name in members))

    def staff_name(self, station):
        return getattr(self.net.nodes[station]["channels"], "name", station)

    def waiting(self, visits):
        return count_at(visits["arrived"], np.fmin(visits["started"], visits["left"]), self.times)

    def in_state(self, stations, *states):
        spells = self.spells
        chosen = where(
            spells, np.isin(spells["station"], stations) & np.isin(spells["state"], states)
        )
        return chosen, count_at(chosen["start"], chosen["end"], self.times)

    def common_figures(self, figures, visits):
        waits = (visits["started"] - visits["arrived"])[visits["started"] >= self.start]
        outcomes = Counter(visits["outcome"][visits["left"] >= self.start])
        served = (visits["outcome"] == "served") & (visits["left"] >= self.start)
        assert figures.arrived == (visits["arrived"] >= self.start).sum()
        assert (figures.served, figures.lost) == (outcomes["served"], outcomes["lost"])
        assert close(self.average(self.waiting(visits))) == figures.LQ
        assert (
            close(self.average(count_at(visits["arrived"], visits["left"], self.times)))
            == figures.L
        )
        assert close(mean(waits)) == figures.WQ
        assert close(mean((visits["left"] - visits["arrived"])[served])) == figures.W
        return waits, outcomes

    def station(self, name):
        figures, options = self.result[name], self.net.nodes[name]
        visits = where(self.visits, self.visits["station"] == name)
        waits, outcomes = self.common_figures(figures, visits)
        for kind, of_kind in figures.by_kind.items():
            self.common_figures(of_kind, where(visits, visits["kind"] == kind))
        assert (figures.balked, figures.reneged) == (outcomes["balked"], outcomes["reneged"])
        assert figures.waiting + figures.in_service == (visits["outcome"] == "unfinished").sum()
        on_target = np.append(waits <= options["target"], [False] * outcomes["reneged"])
        assert figures.service_level == close(mean(on_target))
        assert figures.reff == close(self.average(self.in_state([name], "busy")[1]))
        assert figures.blocked == close(
            self.average(count_at(visits["finished"], visits["left"], self.times))
        )
        level = level_at(options["channels"], self.times)
        scheduled = self.average(level)
        assert figures.util == close(
            figures.reff / scheduled if 0 < scheduled < math.inf else math.nan
        )
        if options["discipline"] != "ps":
            self.channels(name, visits, level)

    def channels(self, name, visits, level):
        figures, options = self.result[name], self.net.nodes[name]
        staff = self.staff_name(name)
        colleagues = [each for each in self.result.stations if self.staff_name(each) == staff]
        spells, occupied = self.in_state(colleagues, "busy", "blocked")
        stops, stopped = self.in_state([staff], "stopped")
        on_duty = np.zeros(len(self.times))
        for channel in set(spells["channel"]) | set(stops["channel"]):
            work, stop = (where(each, each["channel"] == channel) for each in (spells, stops))
            working = count_at(work["start"], work["end"], self.times)
            assert np.all(working <= 1), "a channel serves two at once"
            on_duty += (working + count_at(stop["start"], stop["end"], self.times)) > 0
            starts = work["start"][work["state"] == "busy"]
            during = (stop["start"][:, None] < starts) & (starts < stop["end"][:, None])
            assert not during.any(), "a service starts on a stopped channel"
        assert figures.overtime == close(self.average(np.maximum(on_duty - level, 0)))
        if level.max() < math.inf and self.average(level) > 0 and not figures.overtime:
            assert figures.availability == close(1 - self.average(stopped) / self.average(level))

        waiting = self.waiting(visits)
        present = count_at(visits["arrived"], visits["left"], self.times)
        if options.get("batch") is None:
            assert (
                close(figures.LQ + figures.reff + figures.blocked + figures.interrupted)
                == figures.L
            )
            unseated = present - self.in_state([name], "busy", "blocked")[1]
            spare = (on_duty < level) & (level < math.inf)
            assert not np.any((unseated > 0) & spare), "a channel idles while someone waits"
        assert np.all(occupied <= np.maximum.accumulate(level))
        if options.get("when_full") != "block":  # where one may return to a full queue
            assert np.all(waiting <= options["capacity"])
        shifts = getattr(options["channels"], "size", options["channels"])
        if getattr(shifts, "interrupt", None):
            assert np.all(self.in_state(colleagues, "busy")[1] <= level)
