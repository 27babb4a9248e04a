"""Each customer's way through a random network, worked out from the records of its visits."""

import collections
import math
from typing import NamedTuple

import qnet

LONGEST_DELAY = 6  # on an edge, or before a retrial
BRANCHES = ("left", "right")


class Span(NamedTuple):
    """A time in the network, a cycle, or a wait at the join. It may end after the run did."""

    began: float
    ended: float
    kind: object = None
    outcome: str = "completed"
    is_cycling: bool = False
    by_sink: bool = False


class Journeys:
    """Records show neither when a customer entered, nor whether it is gone or still travelling.

    So the network runs once more, a little longer, with a hook that notes each customer's entry.
    """

    def __init__(self, net, until, drain, **run):
        self.net, self._entries = net, {}
        self.stays, self.cycles, self.piece_waits, self.gatherings = [], [], [], []
        watched = net.copy()
        watched.graph["customer_arriving"] = self._note
        for name, node in watched.nodes(data=True):
            if node["role"] == "source":
                node["attributes"] = {"source": name}
        until += 0 if drain else LONGEST_DELAY + 1
        records = qnet.simulate(watched, until=until, drain=drain, record=True, **run).records
        by_customer = collections.defaultdict(list)
        for visit in records.fillna({"left": math.inf}).itertuples():
            by_customer[visit.customer].append(visit)
        for customer, visits in by_customer.items():
            self._follow(*self._entries[customer], visits)

    def _note(self, sim, station, customer):
        self._entries[customer.id] = customer.created, self.net.nodes[customer["source"]]

    def _follow(self, entered, source, visits):
        last = visits[-1]
        ended, outcome = last.left, "completed" if last.outcome == "served" else "dropped"
        if visits[0].station in BRANCHES:
            of_pieces = [visit for visit in visits if visit.station.startswith(BRANCHES)]
            end_of_pieces = self._follow_pieces(of_pieces)
            if len(of_pieces) == len(visits):
                ended, outcome = end_of_pieces
        by_sink = self.net.has_edge(last.station, "out") and "itinerary" not in source
        self.stays.append(Span(entered, ended, last.kind, outcome, "cycle_at" in source, by_sink))
        began = entered
        for visit in visits:
            if visit.station == source.get("cycle_at") and visit.outcome == "served":
                self.cycles.append(Span(began, visit.left, visit.kind))
                began = visit.left

    def _follow_pieces(self, visits):
        """When and how the customer's time as pieces ended."""
        lasts = [[v for v in visits if v.station.startswith(branch)][-1] for branch in BRANCHES]
        losses = [visit.left for visit in lasts if visit.outcome != "served"]
        arrivals = [v.left for v in lasts if v.outcome == "served" and v.station in BRANCHES]
        ended = min(losses, default=max(visit.left for visit in lasts))
        outcome = "dropped" if losses or len(arrivals) == 1 else "completed"
        self.piece_waits += [Span(time, ended, None, outcome) for time in arrivals if time <= ended]
        if len(arrivals) == len(BRANCHES):
            self.gatherings.append(Span(min(arrivals), ended))
        return ended, outcome
