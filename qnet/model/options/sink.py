"""The options of a sink."""

from collections.abc import Mapping
from dataclasses import dataclass

from qnet.model.options import readers
from qnet.model.options.declaration import OptionTable, option, options_of
from qnet.model.options.wording import number, per_kind
from qnet.names import Name


@dataclass(frozen=True, kw_only=True)
class SinkSpec:
    name: Name
    target: float | Mapping[Name, float] | None = option(
        readers.one_or_per_kind(readers.time_limit),
        synonyms="service_level sla",
        words=lambda sink: per_kind("target", sink.target, number),
    )


SINK = OptionTable(*options_of(SinkSpec))
