"""The options of the graph as a whole."""

from dataclasses import replace

from qnet.model.options import clock, readers
from qnet.model.options.declaration import Option, OptionTable
from qnet.model.options.station import HOOKS

GRAPH = OptionTable(
    *(replace(hook, no_effect=(), words=None) for hook in HOOKS),  # for every station
    Option("setup", readers.function("sim"), synonyms="init initialize on_setup"),
    Option("unit", clock.unit),
    Option("opens", clock.opens),
)
