"""What a station calls in the parts that only some stations have."""

from qnet.engine.channels.channel import Channel, ChannelStation
from qnet.engine.counting.count_rows import CountRows
from qnet.engine.customers.customer import Customer
from qnet.engine.flow.base_station import BaseStation


class DepartureControl:
    """Lets served customers out of a station that can be blocked."""

    def detain(self, station: ChannelStation, channel: Channel, customer: Customer) -> None:
        """The customer keeps the channel. Those of a batch come here last to first."""
        raise NotImplementedError

    def direct_all(self, station: ChannelStation, channel: Channel) -> None:
        """Send on or block all who were detained."""
        raise NotImplementedError

    def visits_on(self, channel: Channel) -> list[Customer]:
        raise NotImplementedError


class DeadlockCheck:
    def check(self, station: BaseStation, units: int) -> None:
        """Raise if one who waits for so many of the station's channels can never get them."""
        raise NotImplementedError

    def check_entry(self, station: BaseStation) -> None:
        """Likewise for one who is blocked by the station."""
        raise NotImplementedError


class Resources:
    """Takes and gives back a station's channels, where a service is more than one on its own."""

    def attach(self, station: ChannelStation) -> None:
        self.base = station

    def note_choice(self, customer: Customer, rank: float) -> None:
        self.chosen, self.chosen_rank = customer, rank

    def units_wanted(self, customer: Customer) -> int:
        """By one who is about to arrive."""
        raise NotImplementedError

    def note_arrival(self, customer: Customer) -> None:
        raise NotImplementedError

    def units_of(self, customer: Customer) -> int:
        raise NotImplementedError

    def has_room_for(self, units: int, priority: float, arrived: float) -> bool:
        raise NotImplementedError

    def choose(self) -> bool:
        """Whether anyone here can start. If so, that customer is `chosen`."""
        raise NotImplementedError

    def start_chosen(self) -> None:
        raise NotImplementedError

    def take_for(self, customer: Customer) -> Channel | None:
        """Take all that the customer needs, if it is there, and give the first channel."""
        raise NotImplementedError

    def take_surely(self, customer: Customer) -> Channel:
        """Likewise, where `has_room_for` has just held."""
        raise NotImplementedError

    def start_work(self, channel: Channel, customer: Customer, time: float) -> float:
        """Gives the time at which the service ends."""
        raise NotImplementedError

    def end_work(self, channel: Channel, members: list[Customer]) -> None:
        raise NotImplementedError

    def after_visit(self, channel: Channel) -> None:
        """The served customers have left the station."""
        raise NotImplementedError

    def note_waiting(self, customer: Customer) -> None:
        raise NotImplementedError

    def settle(self) -> None:
        raise NotImplementedError

    def channels_with_visits(self) -> list[Channel]:
        raise NotImplementedError

    def add_open_work(self, rows: CountRows) -> None:
        raise NotImplementedError

    def free_channels(self) -> float:
        raise NotImplementedError

    def working_channels(self) -> float:
        raise NotImplementedError

    def any_will_return(self) -> bool:
        raise NotImplementedError
