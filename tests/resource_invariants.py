"""What must hold of shared resources in every run, worked out afresh from its records."""

import math
from collections import Counter
from collections.abc import Mapping

import numpy as np
from invariants import (
    Audit,
    Slot,
    StationAudit,
    Window,
    count_at,
    is_close,
    level_at,
    ratio,
    require,
    where,
)

import qnet

SERVING = ("busy", "changeover")
IN_USE = (*SERVING, "wrap_up", "held", "repair")
SHARES = {
    "serving": ("busy", "repair"),
    **{name: (name,) for name in ("changeover", "wrap_up", "held", "blocked")},
}
OF_VISITS = ("LQ", "WQ", "L", "W", "arrived", "lost", "served", "p_abandon")


def of_kind(value, kind, otherwise):
    return value.get(kind, otherwise) if isinstance(value, Mapping) else value


class ChannelSet:
    """A pool, or a station's own channels."""

    def __init__(self, audit, staff, spells):
        self.times, self.spells = audit.times, spells
        self.level = level_at(staff, audit.times)
        self.on_duty, self.stopped = np.zeros((2, len(self.times)))
        for channel in set(spells["channel"]):
            own = where(spells, spells["channel"] == channel)
            work, stop = (where(own, (own["state"] == "stopped") == flag) for flag in (False, True))
            working, stopped = (count_at(s["start"], s["end"], self.times) for s in (work, stop))
            assert np.all(working <= 1), "a unit is used twice"
            starts = work["start"][work["state"] == "repair"]
            assert not np.any((stop["start"][:, None] < starts) & (starts < stop["end"][:, None]))
            self.on_duty += working + stopped > 0
            self.stopped += stopped > working
        self.free = np.maximum(self.level - self.on_duty, 0)
        stops = where(spells, spells["state"] == "stopped")
        is_out = count_at(stops["start"], stops["end"], self.times) > 0
        self.free[is_out & (self.level == math.inf)] = 0  # only a whole station fails then
        most = np.maximum.accumulate(self.level)
        assert np.all(self.count(*IN_USE, "blocked") <= most), "more units are used than exist"

    def count(self, *states, station=None):
        chosen = np.isin(self.spells["state"], states)
        if station is not None:
            chosen &= self.spells["station"] == station
        return count_at(self.spells["start"][chosen], self.spells["end"][chosen], self.times)


class ResourceStation:
    figures_of_visits = StationAudit.figures_of_visits
    waiting_and_present = StationAudit.waiting_and_present
    waits = StationAudit.waits

    def __init__(self, audit, name):
        self.audit, self.name, self.times = audit, name, audit.times
        self.declared = audit.net.nodes[name]
        self.options = {"target": math.nan}
        self.visits = where(audit.visits, audit.visits["station"] == name)
        channels = self.declared["channels"]
        listed = channels if isinstance(channels, tuple) else [channels]
        self.skills = {}  # by the set's name, the wait after which it opens
        for each in listed:
            self.skills[getattr(getattr(each, "pool", each), "name", name)] = getattr(
                each, "after", 0
            )
        self.needs = {pool.name: n for pool, n in (self.declared.get("needs") or {}).items()}
        self.crews = [each.crew for each in self.declared.get("breakdown") or () if each.crew]

    def units(self, kind, customer):
        units = self.declared.get("units") or 1
        return 1 + customer % 2 if callable(units) else of_kind(units, kind, 1)

    def own(self, *states):
        """The channels of its own in those states; a pool may also be one of its needs."""
        total = sum(self.audit.sets[name].count(*states, station=self.name) for name in self.skills)
        for state in set(states) & set(SERVING):
            total = total - self.services(state) * sum(self.needs.get(n, 0) for n in self.skills)
        return total

    def services(self, state):
        if not self.needs:
            return 0
        pool, units = next(iter(self.needs.items()))
        if pool in self.skills:
            raise Unclear
        return self.audit.sets[pool].count(state, station=self.name) / units

    def check_visits(self, figures, window):
        expected = self.figures_of_visits(self.visits, window)
        judged = on_target = 0
        for kind, own in figures.by_kind.items():
            self.options["target"] = of_kind(self.declared["target"], kind, math.nan)
            visits = where(self.visits, self.visits["kind"] == kind)
            mine = self.figures_of_visits(visits, window)
            require(own, {name: mine[name] for name in OF_VISITS}, window.slot, self.name, kind)
            if not math.isnan(self.options["target"]):
                require(own, {"service_level": mine["service_level"]}, window.slot, self.name, kind)
                on_target += (self.waits(visits, window) <= self.options["target"]).sum()
                judged += not math.isnan(mine["service_level"])
        assert (figures.service_level > 0) == (on_target > 0)
        assert math.isnan(figures.service_level) == (judged == 0)
        del expected["service_level"]
        has_left = window.counts(self.visits["arrived"], self.visits["left"])
        expected["removed"] = (self.visits["outcome"][has_left] == "removed").sum()
        require(figures, expected, window.slot, self.name)

    def check_time(self, figures, window):
        sets = self.audit.sets
        for pool, work in figures.by_pool.items():
            busy = sets[pool].count(*IN_USE, station=self.name)
            require(work, {"reff": window.average(busy)}, window.slot, self.name, pool)
        if self.name not in self.skills:
            assert sum(
                figures.by_pool[pool].served for pool in self.skills
            ) >= figures.served - self.blocked_at(window)
        scheduled = sum(window.schedule(sets[name].level) for name in self.skills)
        try:
            busy = self.own("busy", "changeover", "wrap_up", "held")
        except Unclear:
            return
        reff = window.average(busy)
        expected = {"reff": reff, "util": ratio(reff * window.duration, scheduled)}
        require(figures, expected, window.slot, self.name)
        by_kind = sum(each.util for each in figures.by_kind.values())
        assert not figures.by_kind or is_close(by_kind, figures.util), (self.name, window.slot)
        shares = {
            share: ratio(window.average(self.own(states[0])) * window.duration, scheduled)
            for share, states in SHARES.items()
        }
        require(figures.time_split, shares, window.slot, self.name)
        if self.name in self.skills:
            self.audit.check_split(figures, sets[self.name], window)

    def blocked_at(self, window):
        """A pool counts a service when it ends, and the station when the customer leaves."""
        return (self.visits["finished"] < self.audit.start).sum() * (window.slot is None)

    def check_takings(self):
        """Each service has its units and all its needs, for as long as it lasts."""
        spells = self.audit.spells
        spells = where(spells, (spells["station"] == self.name) & (spells["state"] == "busy"))
        spells = where(spells, spells["end"] > spells["start"])
        taken = {}
        for customer, start, end, name in zip(
            *(spells[c] for c in ("customer", "start", "end", "set")), strict=True
        ):
            taken.setdefault((customer, start, end), Counter())[name] += 1
        for (customer, start, end), counts in taken.items():
            visits = self.visits
            under_way = (visits["started"] <= start) & ~(visits["finished"] < end)
            kinds = visits["kind"][under_way & (visits["customer"] == customer)]
            if len(kinds) == 1:  # the pieces of a customer cannot be told apart
                counts.subtract(self.needs)
                [(name, units)] = [each for each in counts.items() if each[1] != 0]
                assert name in self.skills
                assert units == self.units(kinds[0], customer), (self.name, customer)

    def check_nobody_waits_in_vain(self):
        """Where the order of the queue is not known, only if all who wait could start."""
        visits, times = self.visits, self.times[:, None]
        left_line = np.fmin(visits["started"], visits["left"])
        waits = (visits["arrived"] <= times) & ~(left_line <= times)
        if self.declared["discipline"] == "fifo":
            waits &= waits.cumsum(axis=1) == 1
        spells = self.audit.spells
        spells = where(spells, (spells["station"] == self.name) & np.isin(spells["state"], SERVING))
        at_work = (spells["start"] <= times) & (times < spells["end"])
        is_its = spells["customer"][:, None] == visits["customer"]
        on_a_channel = at_work.astype("f") @ is_its.astype("f") > 0
        in_service = (visits["started"] <= times) & ~(visits["finished"] <= times)
        ready = waits | (in_service & ~on_a_channel)
        units = np.array(list(map(self.units, visits["kind"], visits["customer"])))
        free = {name: each.free[:, None] for name, each in self.audit.sets.items()}
        could = np.zeros(ready.shape, bool)
        for name, after in self.skills.items():
            is_open = in_service | (times - visits["arrived"] >= after)
            could |= is_open & (free[name] >= units + self.needs.get(name, 0))
        for name, needed in self.needs.items():
            could &= free[name] >= needed
        in_vain = ready.any(axis=1) & (could | ~ready).all(axis=1)
        if self.declared.get("breakdown"):  # unlimited channels may fail before any has a spell
            in_vain &= self.audit.sets[self.name].level < math.inf
        if "fork" in self.audit.net:  # an interrupted piece may hide behind one that is served
            in_vain &= ~np.any(in_service & ~could, axis=1)
        assert not in_vain.any(), f"{self.name}: a unit idles at {self.times[in_vain]}"

    def check_holds(self):
        """A channel is held no longer than its customer's visit at one of the stations named."""
        until, visits, spells = self.declared["hold_until"], self.audit.visits, self.audit.spells
        held = where(spells, (spells["station"] == self.name) & (spells["state"] == "held"))
        at_those = np.isin(visits["station"], [] if until is qnet.EXIT else until)
        for customer, start, end in zip(held["customer"], held["start"], held["end"], strict=True):
            later = at_those & (visits["customer"] == customer) & (visits["arrived"] > start)
            assert not np.any(visits["left"][later] < end), (self.name, customer)


class Unclear(Exception):
    """The records do not tell a station's own channels from those that it needs."""


class ResourceAudit(Audit):
    def __init__(self, net, result, drained, every=None, period=None):
        super().__init__(net, result, None, drained, every, period)
        self.spells["set"] = np.array(
            list(
                map(
                    self.set_of,
                    self.spells["station"],
                    self.spells.get("pool", self.spells["station"]),
                )
            ),
            object,
        )
        staff = {name: net.nodes[name]["channels"] for name in result.stations}
        staff = {
            n: s
            for n, s in staff.items()
            if n in self.stations[n].skills and not self.is_sharing(n)
        }
        for _, node in net.nodes(data=True):
            listed = (
                node.get("channels")
                if isinstance(node.get("channels"), tuple)
                else [node.get("channels")]
            )
            crews = [each.crew for each in node.get("breakdown") or ()]
            used = [
                getattr(each, "pool", each)
                for each in [*listed, *(node.get("needs") or ()), *crews]
            ]
            staff |= {each.name: each for each in used if isinstance(each, qnet.Pool)}
        self.sets = {
            n: ChannelSet(self, s, where(self.spells, self.spells["set"] == n))
            for n, s in staff.items()
        }

    def station_audit(self, name):
        return ResourceStation(self, name)

    def slot_of(self, times):
        return super().slot_of(np.maximum(times, 0))

    def is_sharing(self, name):
        return self.net.nodes[name]["discipline"] == "ps"

    def set_of(self, station, pool):
        if pool in self.result.pools:
            return pool
        return next(iter(self.stations[station].skills))

    def check_rules(self):
        result = self.result
        assert (
            result.entered == result.completed + result.dropped + result.merged + result.unfinished
        )
        assert result.unfinished >= 0
        if self.drained:
            assert "unfinished" not in set(self.visits["outcome"])
            assert "kit" in self.net or result.unfinished == 0
        for name, station in self.stations.items():
            if not self.is_sharing(name):
                station.check_takings()
            if not (self.is_sharing(name) or station.declared.get("batch")):
                station.check_nobody_waits_in_vain()
                if station.declared.get("hold_until") and "fork" not in self.net:
                    station.check_holds()

    def run(self, rng):
        result = self.result
        self.check_rules()
        self.check_figures(result, Window(self))
        count = math.ceil((self.period or self.end) / self.every) if self.every else 0
        for slot in rng.sample(range(count), min(count, 2)):
            self.check_figures(result.during(slot * self.every), Slot(self, slot))

    def check_figures(self, result, window):
        for name, station in self.stations.items():
            station.check_visits(result[name], window)
            if not self.is_sharing(name):
                station.check_time(result[name], window)
        for name in result.pools:
            self.check_split(result[name], self.sets[name], window)

    def check_split(self, figures, channels, window):
        levels = {share: channels.count(*states) for share, states in SHARES.items()}
        levels |= {"stopped": channels.stopped, "idle": channels.free}
        scheduled = window.schedule(channels.level)
        if scheduled < math.inf:
            areas = {share: window.schedule(level) for share, level in levels.items()}
            expected = {share: ratio(area, scheduled) for share, area in areas.items()}
            require(figures.time_split, expected, window.slot, "time split")
        require(figures, {"reff": window.average(channels.count(*IN_USE))}, window.slot)
