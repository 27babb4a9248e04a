"""The options of a sink."""

from dataclasses import dataclass

from qnet.model.options import readers
from qnet.model.options.declaration import OptionTable, option, options_of
from qnet.model.options.wording import number
from qnet.names import Name


@dataclass(frozen=True, kw_only=True)
class SinkSpec:
    name: Name
    target: float | None = option(
        readers.time_limit,
        synonyms="service_level sla",
        words=lambda sink: f"target {number(sink.target)}",
    )


SINK = OptionTable(*options_of(SinkSpec))
