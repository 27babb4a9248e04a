cimport cython

from qnet.engine.customers.lines cimport Line
from qnet.engine.channels.channel cimport Channel, ChannelStation
from qnet.engine.customers.customer cimport Customer
from qnet.engine.flow.base_station cimport EntryControl, BaseStation
from qnet.engine.stations.extensions cimport DeadlockCheck, DepartureControl
from qnet.engine.stations.station cimport Station
from qnet.engine.flow.movement cimport Node, Traffic


@cython.final
cdef class Departure:
    cdef Station origin
    cdef Channel channel
    cdef Customer customer, visit
    cdef Departure following
    cdef Entrance entrance
    cdef bint is_closed
    cdef long long order

    cdef int begin(self, Station origin, Channel channel, Customer customer) except -1


cdef class Entrance(Node):
    cdef BaseStation station
    cdef EntranceGroup group
    cdef Line blocked

    cdef bint can_start(self, Customer customer) except -1


cdef class ExpectedArrival(Node):
    cdef BaseStation station


cdef class EntranceGroup(EntryControl):
    cdef Blocking blocking
    cdef list entrances
    cdef Py_ssize_t waiting

    cpdef guard(self, BaseStation station)
    @cython.locals(entrance=Entrance)
    cpdef reset(self)
    cdef bint holds_any(self, BaseStation station) except -1
    @cython.locals(entrance=Entrance, best_entrance=Entrance, first=Departure, best=Departure)
    cdef Departure longest_blocked(self)


cdef class Blocking(DepartureControl):
    cdef Traffic traffic
    cdef long long blocked_so_far
    cdef DeadlockCheck deadlocks
    cdef list pending_groups

    cdef int count_blocked(self, Station station, Channel channel, int step) except -1
    cpdef watch(self, Station station)
    @cython.locals(departure=Departure)
    cdef list visits_on(self, Channel channel)
    @cython.locals(departure=Departure)
    cdef int detain(self, ChannelStation station, Channel channel, Customer customer) except -1
    @cython.locals(departure=Departure)
    cdef int direct_all(self, ChannelStation station, Channel channel) except -1
    @cython.locals(entrance=Entrance, station=BaseStation, node=Node)
    cdef direct(self, Departure departure)
    @cython.locals(group=EntranceGroup)
    cdef int block(self, Departure departure, Entrance entrance) except -1
    @cython.locals(entrance=Entrance)
    cdef int let_in(self, Departure departure) except -1
    cdef int close(self, Departure departure) except -1
    cdef int free(self, Departure departure) except -1
    @cython.locals(entrance=Entrance)
    cdef work_through(self, EntranceGroup group)


@cython.locals(departure=Departure)
cdef list departures_on(Channel channel)
