"""Gathers the errors and the warnings that show only in the network as a whole."""

import collections
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from qnet.model.checks.assemblies import assembly_errors
from qnet.model.checks.blockable import blocking_clashes
from qnet.model.checks.channel_counts import too_few_channels, too_many_channels
from qnet.model.checks.cycles import uncounted_cycles
from qnet.model.checks.dead_ends import dead_ends
from qnet.model.checks.heavy_tails import infinite_mean_waits
from qnet.model.checks.joins import (
    counts_out_of_reach,
    repeating_joins,
    uncounted_pieces,
    unfed_joins,
)
from qnet.model.checks.no_effect import unused_if_left_alone, unused_options
from qnet.model.checks.populations import crowded_starts
from qnet.model.paths import Paths
from qnet.model.specs import Model
from qnet.names import Name

_MOST_ALIKE = 3  # more warnings than this with one text are given as one


def structure_errors(
    paths: Paths, graph: Any, unreadable: Mapping[Name, tuple[str, ...]]
) -> list[str]:
    """Leaves out those that might only follow from the options that are `unreadable`."""
    model = paths.model
    for name, options in unreadable.items():
        if name in model.sources and {"kind", "itinerary"}.intersection(options):
            del paths.starts[name]
    all_declared = len(model.roles) == len(graph)
    errors = [
        *dead_ends(paths, graph, unreadable),
        *(unfed_joins(model, graph) if all_declared else ()),
        *blocking_clashes(paths),
        *(assembly_errors(paths, unreadable) if all_declared else ()),
        *(counts_out_of_reach(paths) if all_declared and not unreadable else ()),
        *too_few_channels(model, unreadable),
        *too_many_channels(model),
    ]
    return list(dict.fromkeys(errors))  # several kinds may meet the same one


def with_cautions(
    model: Model, paths: Paths, graph: Any, of_nodes: Iterable[tuple[str, str]]
) -> Model:
    """A sound model, with its warnings and those `of_nodes`."""
    certain = _texts(
        [
            *of_nodes,
            *unused_options(paths, graph),
            *crowded_starts(paths),
            *repeating_joins(paths),
            *uncounted_pieces(model),
            *infinite_mean_waits(paths),
        ]
    )
    if_left_alone = _texts([*unused_if_left_alone(paths), *uncounted_cycles(paths)])
    return replace(
        model, cautions=(*certain, *if_left_alone), cautions_if_left_alone=frozenset(if_left_alone)
    )


def _texts(warnings: Iterable[tuple[str, str]]) -> list[str]:
    labels = collections.defaultdict(list)
    for label, text in dict.fromkeys(warnings):
        labels[text].append(label)
    for alike in labels.values():
        if len(alike) > _MOST_ALIKE:
            alike[:] = [f"{alike[0]} (and {len(alike) - 1:,} more like it)"]
    return [f"{label}: {text}" for text, alike in labels.items() for label in alike]
