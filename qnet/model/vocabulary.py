"""The attribute names that qnet reads, and how it tells a slip from a foreign attribute."""

import difflib
import functools
from collections.abc import Mapping
from typing import Any, NamedTuple

ARRIVALS = ("interarrival", "rate", "times", "population")
STATION_HOOKS = ("customer_arriving", "service_starting", "customer_leaving", "customer_lost")
DISCIPLINES = ("fifo", "lifo", "priority", "siro", "sjf", "ps")
ROLES = ("source", "station", "sink", "router", "fork", "join")
HOOK_ARGUMENTS = "sim, station, customer"
CHOICE_ARGUMENTS = "sim, customer"  # of a function for a service time or a route

_PARAMETERS: dict[str, tuple[str, ...]] = {
    "source": (
        *("role", *ARRIVALS, "max_rate", "limit", "batch"),
        *("kind", "priority", "attributes", "itinerary", "routing"),
    ),
    "station": (
        *("role", "service", "channels", "capacity", "discipline", "preempt", "batch"),
        *("when_full", "retry", "balk", "patience", "target", "breakdown", "routing"),
        *STATION_HOOKS,
    ),
    "sink": ("role", "target"),
    "router": ("role", "routing"),
    "fork": ("role",),
    "join": ("role", "routing"),
    "edge": ("p", "becomes", "delay"),
    "graph": (*STATION_HOOKS, "setup"),
}

# What other simulators and textbooks call the same things.
_SYNONYMS = {
    "interarrival": "arrival arrivals arrival_distribution gap gaps iat intervals "
    "interarrival_time interarrival_times",
    "rate": "arrival_rate lam lambda lambda_",
    "times": "arrival_times",
    "limit": "max_arrivals max_customers",
    "attributes": "attrs",
    "service": "mu service_distribution service_rate service_time service_times processing_time",
    "channels": "c server servers n_servers num_servers number_of_servers n_channels "
    "num_channels agents staff units pool schedule shifts",
    "capacity": "k buffer buffer_size max_queue maxq queue_capacity queue_size waiting_room",
    "discipline": "policy queue_discipline service_discipline",
    "breakdown": "failure failures mtbf mttf mttr",
    "preempt": "preemption preemptive",
    "batch": "batch_size batches",
    "when_full": "block blocking",
    "retry": "retrial retrials retries",
    "balk": "balking baulk baulking",
    "patience": "abandon abandonment renege reneging",
    "target": "service_level sla",
    "kind": "class customer_class",
    "itinerary": "route",
    "routing": "route router",
    "delay": "travel travel_time",
    "becomes": "kind",
    "customer_arriving": "on_arrival on_arrive",
    "service_starting": "on_start",
    "customer_leaving": "on_departure on_leave on_leaving",
    "customer_lost": "on_loss on_lost",
    "setup": "init initialize on_setup",
    "p": "prob proba probability weight",
}
_MEANT = {word: meant for meant, words in _SYNONYMS.items() for word in words.split()}
_RUN_OPTIONS = ("until", "warmup", "replications", "seed", "drain", "record")
_COMMON_FOREIGN = ("name", "label", "color", "pos", "size", "time", "date", "state", "type")


class Slip(NamedTuple):
    text: str
    meant: str | None = None  # the parameter that was misspelt, if one was


def roles_of(data: Mapping[Any, Any]) -> list[Any]:
    """Every role that a node's attributes state or imply. A sound node has one."""
    roles = [] if data.get("role") is None else [data["role"]]
    implied = ["station"] if data.get("service") is not None else []
    if any(data[key] is not None for key in data.keys() & ARRIVALS):
        implied.append("source")
    roles += [role for role in implied if role not in map(str, roles)]
    return roles


@functools.lru_cache(maxsize=1024)
def slip(key: str, owner: str) -> Slip | None:
    """What is wrong with an attribute of a role, an "edge" or the "graph"; None if it is fine."""
    own = _PARAMETERS[owner]
    if key in own:
        return None
    word = key.strip().lower()
    if owner == "station" and word == "priority":
        return Slip(f"unknown parameter {key!r}; did you mean discipline='priority'?", "discipline")
    if owner == "graph" and key in _RUN_OPTIONS:
        return Slip(f"{key!r} is an option of simulate(), not of the network")
    if owner == "edge" and key == "routing":
        return Slip("'routing' is a parameter of the node that the edge leaves")
    if owner != "edge":  # networkx's flow algorithms keep a `capacity` on edges
        if key in ("becomes", "delay"):
            return Slip(f"{key!r} is a parameter of an edge, not of a {owner}")
        for other, parameters in _PARAMETERS.items():
            if key in parameters and other != "edge":
                return Slip(f"{key!r} is a parameter of a {other}, not of a {owner}")
    meant = _MEANT.get(word)
    if meant not in own:
        cutoff = 0.88 if word in _COMMON_FOREIGN else 0.8
        meant = next(iter(difflib.get_close_matches(word, own, n=1, cutoff=cutoff)), None)
    if meant is None:
        return None
    return Slip(f"unknown parameter {key!r}; did you mean {meant!r}?", meant)
