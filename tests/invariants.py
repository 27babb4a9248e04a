"""What must hold in every run, worked out afresh from its records."""

import functools
import math
from collections import Counter

import numpy as np
from journeys import Span

import qnet

QUANTILES = (0.3, 0.9)
OF_A_KIND = ("LQ", "WQ", "L", "W", "arrived", "lost", "served")
OF_A_KIND += ("service_level", "p_abandon", "throughput", "util")


def is_close(found, expected, share=1e-9):
    both_undefined = math.isnan(found) and math.isnan(expected)
    return both_undefined or math.isclose(found, expected, rel_tol=share, abs_tol=1e-8)


def require(figures, expected, *place):
    """`figures` is a summary, or a row of `over_time`."""
    for name, value in expected.items():
        found = float(figures[name] if isinstance(figures, dict) else getattr(figures, name))
        assert is_close(found, value), f"{place}: {name} is {found}, not {value}"


def require_quantiles(summary, values, *place):
    for level in QUANTILES:
        found = float(summary.quantile(level))
        expected = np.quantile(values, level) if len(values) else math.nan
        assert is_close(found, expected, 0.0051), f"{place}: {level} is {found}, not {expected}"


def ratio(amount, over):
    return amount / over if 0 < over < math.inf else math.nan


def mean(values):
    return ratio(values.sum(), len(values))


def highest(values):
    return values.max() if len(values) else math.nan


def moments(values):
    variance = values.var(ddof=1) if len(values) > 1 else math.nan
    extremes = {"min": -highest(-values), "max": highest(values)}
    return {"mean": mean(values), "count": len(values), "variance": variance, **extremes}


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
    """How many spans hold each time. NaN stands for a start or an end that never came."""
    starts, ends = np.sort(starts), np.sort(ends[~np.isnan(starts)])
    return starts.searchsorted(times, side="right") - ends.searchsorted(times, side="right")


class Window:
    """What counts in the whole run: all that happens after the warm-up."""

    slot = None

    def __init__(self, audit):
        self.audit = audit
        self.covered = self.counts(audit.times, audit.times)
        self.spans = audit.spans[self.covered]
        self.duration = self.spans.sum()

    def counts(self, began, happened):
        return np.maximum(happened, 0) >= self.audit.start  # a backlog comes at time 0

    def average(self, levels):
        return ratio((levels[self.covered] * self.spans).sum(), self.duration)

    def schedule(self, level):
        return (level[self.covered] * self.spans).sum()


class Slot(Window):
    """What counts in a slot: all that happens to those who came in it, after the warm-up."""

    def __init__(self, audit, slot):
        self.slot = slot
        super().__init__(audit)

    def counts(self, began, happened):
        in_slot = self.audit.slot_of(began) == self.slot
        return in_slot & (np.maximum(began, 0) >= self.audit.start) & ~np.isnan(happened)


class Audit:
    """`result` is of one replication with records, probabilities, and `QUANTILES`."""

    def __init__(self, net, result, journeys, drained, every=None, period=None):
        self.net, self.result, self.journeys = net, result, journeys
        self.drained, self.every, self.period = drained, every, period
        self.start, self.end = result.warmup, float(result.end_time)
        self.visits, self.spells = columns(result.records), columns(result.activity)
        moments = [self.visits[name] for name in ("arrived", "started", "finished", "left")]
        moments += [self.spells["start"], self.spells["end"], [self.start, self.end]]
        moments += [np.arange(0, self.end, step) for step in (1, every or 1)]
        moments += [[stay.began for stay in journeys.stays]] if journeys else []
        edges = np.unique(np.concatenate(moments))
        edges = edges[(edges >= 0) & (edges <= self.end)]
        # Between these moments nothing changes, so their midpoints show every lasting state.
        lasting = np.diff(edges) > 1e-9
        self.times, self.spans = ((edges[1:] + edges[:-1]) / 2)[lasting], np.diff(edges)[lasting]
        self.stations = {name: self.station_audit(name) for name in result.stations}

    def station_audit(self, name):
        return StationAudit(self, name)

    def slot_of(self, times):
        return (times % self.period if self.period else times) // self.every

    def run(self, rng):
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
        for station in self.stations.values():
            station.check_rules()
        self.check_figures(result, Window(self))
        if self.every:
            self.check_slots(rng)

    def check_slots(self, rng):
        """Up to eight slots as rows of `over_time`, and three of them in full."""
        result = self.result
        frames = {name: result.over_time(name) for name in (None, *result, *result.joins)}
        count = len(frames[None])
        at_the_join = [wait.began for wait in self.journeys.piece_waits] if self.journeys else []
        arrivals = [*self.visits["arrived"], *at_the_join]
        came_last = self.drained and not self.period and self.end in arrivals
        assert count == math.ceil((self.period or self.end + 1e-9 * came_last) / self.every)
        for name in result.stations:
            assert frames[name].LQmax.max() == result[name].LQmax
        rows = {name: frame.to_dict("index") for name, frame in frames.items()}
        for number, slot in enumerate(rng.sample(range(count), min(count, 8))):
            window, start = Slot(self, slot), slot * self.every
            for name, expected in self.expected(window).items():
                require(rows[name][start], expected, slot, name)
            if number < 3:
                later = rng.choice([0, self.every / 2]) + rng.choice([0, self.period or 0])
                self.check_figures(result.during(start + later), window)

    def expected(self, window):
        """The figures of each node and pool, and of the network under None."""
        figures = {name: station.figures(window) for name, station in self.stations.items()}
        for pool in self.result.pools:
            members = [figures[name] for name, each in self.stations.items() if each.staff == pool]
            figures[pool] = {name: sum(each[name] for each in members) for name in ("reff", "util")}
            shared = members[0].keys() & {"availability", "overtime"}
            figures[pool] |= {name: members[0][name] for name in shared}
        if self.journeys:
            figures[None] = self.network_figures(window)
            if "join" in self.net:
                figures["join"] = self.join_figures(window)
            if "out" in self.net:
                figures["out"] = self.sink_figures(window)
        return figures

    def check_figures(self, result, window):
        for name, expected in self.expected(window).items():
            require(result if name is None else result[name], expected, window.slot, name)
        for name, station in self.stations.items():
            station.check_details(result[name], window)
        assert is_close(sum(kind.L for kind in result.by_kind.values()), result.L) or (
            not result.by_kind
        )
        if self.journeys:
            self.check_network_details(result, window)
            if "out" in self.net:
                self.check_sink_details(result["out"], window)

    def table(self, spans):
        """As columns, with NaN for an end that came after the run's."""
        table = {name: np.array([getattr(s, name) for s in spans], object) for name in Span._fields}
        for name, dtype in (("began", float), ("ended", float), ("is_cycling", bool)):
            table[name] = table[name].astype(dtype)
        if not self.drained:
            table["ended"][table["ended"] >= self.end] = math.nan
            table = where(table, table["began"] < self.end)
        return table

    @functools.cached_property
    def stays(self):
        return self.table(self.journeys.stays)

    @functools.cached_property
    def sojourns(self):
        once = [stay for stay in self.journeys.stays if not stay.is_cycling]
        return self.table(once + self.journeys.cycles)

    @functools.cached_property
    def at_sink(self):
        return self.table([stay for stay in self.journeys.stays if stay.by_sink])

    def lengths(self, table, window, kind=None):
        """Of the spans that were completed, and count in `window`."""
        chosen = window.counts(table["began"], table["ended"]) & (table["outcome"] == "completed")
        if kind is not None:
            chosen &= table["kind"] == kind
        return (table["ended"] - table["began"])[chosen]

    def under_way(self, table):
        return count_at(table["began"], table["ended"], self.times)

    def network_figures(self, window):
        stays, sojourns = self.stays, self.lengths(self.sojourns, window)
        if window.slot is not None:  # otherwise these counts include the warm-up
            stays = where(stays, window.counts(stays["began"], stays["began"]))
        outcomes = Counter(stays["outcome"][~np.isnan(stays["ended"])])
        return {
            "W": mean(sojourns),
            "L": window.average(self.under_way(self.stays)),
            "throughput": ratio(len(sojourns), window.duration),
            "entered": len(stays["began"]),
            "completed": outcomes["completed"],
            "dropped": outcomes["dropped"],
            "unfinished": np.isnan(stays["ended"]).sum(),
        }

    def check_network_details(self, result, window):
        sojourns, present = self.lengths(self.sojourns, window), self.under_way(self.stays)
        require(result.sojourn, moments(sojourns), window.slot, "sojourn")
        require_quantiles(result.sojourn, sojourns, window.slot, "sojourn")
        variance = window.average((present - window.average(present)) ** 2)
        require(result.population, {"variance": variance}, window.slot, "population")
        if window.duration:
            assert result.population.min <= present[window.covered].min()
            assert result.population.max >= present[window.covered].max()
        keep_their_kind = not any(becomes for _, _, becomes in self.net.edges(data="becomes"))
        for kind, figures in result.by_kind.items():
            own = self.lengths(self.sojourns, window, kind)
            expected = {"W": mean(own), "throughput": ratio(len(own), window.duration)}
            if keep_their_kind:
                stays = where(self.stays, self.stays["kind"] == kind)
                expected["L"] = window.average(self.under_way(stays))
            require(figures, expected, window.slot, kind)

    def join_figures(self, window):
        pieces = self.table(self.journeys.piece_waits)
        waits = self.lengths(pieces, window)
        gatherings = self.lengths(self.table(self.journeys.gatherings), window)
        return {
            "LQ": window.average(self.under_way(pieces)),
            "WQ": mean(waits),
            "WQmax": highest(waits),
            "W": mean(gatherings),
            "count": len(gatherings),
        }

    def sink_figures(self, window, kind=None):
        sojourns = self.lengths(self.at_sink, window, kind)
        figures = {"count": len(sojourns), "W": mean(sojourns)}
        if not self.late_on_the_way(window):
            figures["service_level"] = mean(sojourns <= self.net.nodes["out"]["target"])
        return figures

    def late_on_the_way(self, window):
        began, target = self.stays["began"], self.net.nodes["out"]["target"]
        late = np.isnan(self.stays["ended"]) & (self.end - began > target)
        return (late & window.counts(began, np.full(len(began), self.end))).sum()

    def check_sink_details(self, sink, window):
        sojourns = self.lengths(self.at_sink, window)
        require(sink.sojourn, moments(sojourns), window.slot, "sink")
        require_quantiles(sink.sojourn, sojourns, window.slot, "sink")
        for kind, figures in sink.by_kind.items():
            require(figures, self.sink_figures(window, kind), window.slot, "sink", kind)
        if in_time := (sojourns <= self.net.nodes["out"]["target"]).sum():
            # Each late customer counts by its chance of leaving here, which is from 0 to 1.
            late = in_time / sink.service_level - len(sojourns)
            assert -1e-9 <= late <= self.late_on_the_way(window) + 1e-9


class StationAudit:
    def __init__(self, audit, name):
        self.audit, self.name, self.times = audit, name, audit.times
        self.options = audit.net.nodes[name]
        self.is_shared = self.options.get("discipline") == "ps"
        self.staff = self.staff_of(name)
        self.level = level_at(self.options["channels"], self.times)
        self.visits = where(audit.visits, audit.visits["station"] == name)
        self.waiting, self.present = self.waiting_and_present(self.visits)
        self.busy = self.in_state([name], "busy")[1]
        self.blocked = count_at(self.visits["finished"], self.visits["left"], self.times)
        self.colleagues = [s for s in audit.result.stations if self.staff_of(s) == self.staff]
        self.stops, self.stopped = self.in_state([self.staff], "stopped")

    def staff_of(self, station):
        return getattr(self.audit.net.nodes[station]["channels"], "name", station)

    def waiting_and_present(self, visits):
        ends = np.fmin(visits["started"], visits["left"]), visits["left"]
        return [count_at(visits["arrived"], each, self.times) for each in ends]

    def in_state(self, stations, *states):
        spells = self.audit.spells
        chosen = where(
            spells, np.isin(spells["station"], stations) & np.isin(spells["state"], states)
        )
        return chosen, count_at(chosen["start"], chosen["end"], self.times)

    @functools.cached_property
    def spells_by_channel(self):
        spells = self.in_state(self.colleagues, "busy", "blocked")[0]
        return [
            [where(each, each["channel"] == channel) for each in (spells, self.stops)]
            for channel in set(spells["channel"]) | set(self.stops["channel"])
        ]

    @functools.cached_property
    def on_duty(self):
        on_duty = np.zeros(len(self.times))
        for spells in self.spells_by_channel:
            on_duty += sum(count_at(each["start"], each["end"], self.times) for each in spells) > 0
        return on_duty

    @functools.cached_property
    def busy_by_kind(self):
        """None where the records cannot tell two batches apart."""
        visits, busy = self.visits, dict.fromkeys(self.visits["kind"], 0.0 * self.times)
        if self.is_shared:
            speed = self.busy / np.maximum(self.present - self.waiting, 1)
            own = {kind: where(visits, visits["kind"] == kind) for kind in busy}
            return {
                k: speed * count_at(v["started"], v["left"], self.times) for k, v in own.items()
            }
        spells, finished = self.in_state([self.name], "busy")[0], visits["finished"]
        spells = where(spells, spells["end"] > spells["start"])
        keys = [visits["started"], visits["channel"], np.nan_to_num(finished, nan=-1)]
        leaders = {}
        rows = np.column_stack([spells["start"], spells["end"], spells["customer"]])
        for start, end, customer in rows:
            under_way = (visits["started"] <= start) & ~(finished < end)
            members = [leader] = np.flatnonzero(under_way & (visits["customer"] == customer))
            if self.options.get("batch") is not None:
                members = np.flatnonzero(np.all([key == key[leader] for key in keys], axis=0))
                if leaders.setdefault(members[0], leader) != leader:
                    return None
            working = (start < self.times) & (self.times < end)
            for kind in visits["kind"][members]:
                busy[kind] = busy[kind] + working / len(members)
        return busy

    def waits(self, visits, window):
        started = window.counts(visits["arrived"], visits["started"])
        return (visits["started"] - visits["arrived"])[started]

    def figures_of_visits(self, visits, window):
        arrivals, end, target = visits["arrived"], self.audit.end, self.options["target"]
        waits, has_left = self.waits(visits, window), window.counts(arrivals, visits["left"])
        arrived = window.counts(arrivals, arrivals).sum()
        outcomes = Counter(visits["outcome"][has_left])
        still_waits = (visits["outcome"] == "unfinished") & np.isnan(visits["started"])
        overdue = window.counts(arrivals, np.where(still_waits, end, math.nan))
        decided = len(waits) + outcomes["reneged"] + (end - arrivals[overdue] > target).sum()
        waiting, present = self.waiting_and_present(visits)
        return {
            **{outcome: outcomes[outcome] for outcome in ("served", "lost", "balked", "reneged")},
            "arrived": arrived,
            "nowaits": (waits == 0).sum(),
            "LQ": window.average(waiting),
            "L": window.average(present),
            "WQ": mean(waits),
            "WQQ": mean(waits[waits > 0]),
            "WQmax": highest(waits),
            "W": mean((visits["left"] - arrivals)[has_left & (visits["outcome"] == "served")]),
            "lambda_": ratio(arrived, window.duration),
            "l_eff": ratio(arrived - outcomes["lost"] - outcomes["balked"], window.duration),
            "l_lost": ratio(outcomes["lost"], window.duration),
            "throughput": ratio(outcomes["served"], window.duration),
            "pk": ratio(outcomes["lost"], arrived),
            "p_wait": ratio(arrived - (waits == 0).sum(), arrived),
            "p_abandon": ratio(outcomes["balked"] + outcomes["reneged"], arrived),
            "service_level": ratio((waits <= target).sum(), decided),
        }

    def utilisation(self, busy, window):
        return ratio(window.average(busy) * window.duration, window.schedule(self.level))

    def figures(self, window):
        figures = self.figures_of_visits(self.visits, window)
        overtime = 0 * self.times if self.is_shared else np.maximum(self.on_duty - self.level, 0)
        figures |= {
            "duration": window.duration,
            "reff": window.average(self.busy),
            "util": self.utilisation(self.busy, window),
            "blocked": window.average(self.blocked),
            "overtime": window.average(overtime),
        }
        if window.schedule(self.level) < math.inf and not figures["overtime"]:
            figures["availability"] = 1 - self.utilisation(self.stopped, window)
        if self.options.get("batch") is None and not self.is_shared:
            interrupted = self.present - self.waiting - self.busy - self.blocked
            figures["interrupted"] = window.average(interrupted)
        return figures | self.those_at_the_end(window)

    def those_at_the_end(self, window):
        """A slot's end comes before the events of that instant, but a drained run's after them."""
        if not window.duration:
            return {}
        last = np.flatnonzero(window.covered)[-1]
        audit, edge = self.audit, math.inf
        if window.slot is not None:
            edge = (self.times[last] // audit.every + 1) * audit.every
            ends_on_an_edge = audit.drained and audit.end % audit.every == 0
            if ends_on_an_edge and audit.slot_of(audit.end) == window.slot:
                return {}  # the slot comes round once more, for no time
        present = (self.visits["arrived"] < edge) & ~(self.visits["left"] < edge)
        waiting = present & ~(self.visits["started"] < edge)
        return {"waiting": waiting.sum(), "in_service": present.sum() - waiting.sum()}

    def check_details(self, figures, window):
        place = window.slot, self.name
        require_quantiles(figures.wait, self.waits(self.visits, window), *place)
        assert figures.LQmax >= self.waiting[window.covered].max(initial=0)
        most = self.present.max(initial=0)
        for n in {0, 1, 2, most // 2, most, most + 1}:
            expected = window.average(self.present == n)
            assert is_close(figures.probability(n), expected), f"{place}: probability({n})"
        assert set(self.visits["kind"]) <= set(figures.by_kind)
        for kind, of_kind in figures.by_kind.items():
            visits = where(self.visits, self.visits["kind"] == kind)
            expected = self.figures_of_visits(visits, window)
            if (busy := self.busy_by_kind) is not None:
                expected["util"] = self.utilisation(busy.get(kind, 0 * self.times), window)
            require(of_kind, {n: expected[n] for n in OF_A_KIND if n in expected}, *place, kind)
            require_quantiles(of_kind.wait, self.waits(visits, window), *place, kind)

    def check_rules(self):
        if self.is_shared:
            return
        options, level = self.options, self.level
        for work, stop in self.spells_by_channel:
            working = count_at(work["start"], work["end"], self.times)
            assert np.all(working <= 1), "a channel serves two at once"
            starts = work["start"][work["state"] == "busy"]
            during = (stop["start"][:, None] < starts) & (starts < stop["end"][:, None])
            assert not during.any(), "a service starts on a stopped channel"
        if options.get("batch") is None:
            unseated = self.present - self.in_state([self.name], "busy", "blocked")[1]
            spare = (self.on_duty < level) & (level < math.inf)
            assert not np.any((unseated > 0) & spare), "a channel idles while someone waits"
        occupied = self.in_state(self.colleagues, "busy", "blocked")[1]
        assert np.all(occupied <= np.maximum.accumulate(level))
        if options.get("when_full") != "block":  # where one may return to a full queue
            assert np.all(self.waiting <= options.get("capacity", math.inf))
        shifts = getattr(options["channels"], "size", options["channels"])
        if getattr(shifts, "interrupt", None):
            assert np.all(self.in_state(self.colleagues, "busy")[1] <= level)
