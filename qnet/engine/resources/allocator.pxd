cimport cython

from qnet.engine.channels.breakdown cimport Crew, FailureClock
from qnet.engine.channels.channel cimport Channel
from qnet.engine.channels.channel_set cimport Channels, Settler
from qnet.engine.core.calendar cimport Calendar
from qnet.engine.customers.customer cimport Customer
from qnet.engine.resources.allocation cimport ChannelUse
from qnet.engine.stations.extensions cimport Resources
from qnet.engine.stations.station cimport Station


cdef class Allocator(Settler):
    cdef Calendar calendar
    cdef readonly list sets, users
    cdef list repairs
    cdef bint is_unsettled

    @cython.locals(user=Resources)
    cdef int settle(self) except -1
    @cython.locals(position=Py_ssize_t, crew=RepairCrew, clock=FailureClock)
    cdef bint start_repair(self) except -1
    @cython.locals(user=Resources, best=Resources)
    cdef Resources best_user(self)
    cdef bint start_best(self) except -1
    cdef bint has_earlier_claim(self) except -1
    @cython.locals(channels=Channels)
    cdef int end_overtime(self) except -1
    @cython.locals(channels=Channels, channel=Channel)
    cdef bint any_will_return(self) except -1


cdef class RepairCrew(Crew):
    cdef Allocator allocator
    cdef Station station
    cdef ChannelUse use
    cdef Customer stand_in

    cdef int start(self, FailureClock clock) except -1
