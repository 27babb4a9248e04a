"""In a drained run, starts each batch that nobody can come to fill."""

from qnet.engine.core.calendar import Calendar
from qnet.engine.flow.base_station import BaseStation
from qnet.engine.flow.movement import Move, Node
from qnet.engine.stations.batch_service import BatchStation


class ShortBatch:
    """`upstream` are the nodes from which a customer can reach `station`; None for any at all."""

    def __init__(self, station: BatchStation, upstream: set[Node] | None) -> None:
        self.station = station
        self.upstream = upstream
        self.stations = [each for each in upstream or () if isinstance(each, BaseStation)]

    def is_gathering(self) -> bool:
        return self.station.line.size > 0 and not self.station.is_gathered()

    def cannot_fill(self, calendar: Calendar) -> bool:
        if self.upstream is None:
            return False
        for station in self.stations:
            if station.present > (self.station.line.size if station is self.station else 0):
                return False
        for actor in calendar.heap.contents():
            if isinstance(actor, Move):
                move: Move = actor
                node = move.node.leads_to()
                if node is self.station or node in self.upstream:
                    return False
        return True

    def start(self) -> None:
        self.station.is_last = True
        self.station.channels.settle()
