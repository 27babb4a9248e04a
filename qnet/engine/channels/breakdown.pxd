cimport cython

from qnet.engine.core.calendar cimport Calendar
from qnet.engine.channels.channel cimport Channel, BusyClock
from qnet.engine.channels.channel_set cimport Channels
from qnet.engine.core.stream cimport Stream


cdef class Crew:
    cdef int request(self, FailureClock clock) except -1
    cdef int dismiss(self, Channel channel) except -1


cdef class FailureClock(BusyClock):
    cdef Calendar calendar
    cdef Channels channels
    cdef Channel channel, repairer
    cdef public Crew crew
    cdef Stream up, repair
    cdef int rule
    cdef long long number, working
    cdef bint when_busy
    cdef double remaining, due, repair_time

    @cython.locals(channel=Channel)
    cdef int count_busy_time(self) except -1
    cdef list affected(self)
    cdef int draw_next_failure(self) except -1
    cdef int run(self) except -1
    @cython.locals(channel=Channel)
    cdef int _fire(self) except -1
    @cython.locals(channel=Channel)
    cdef int fail(self) except -1
    cdef int count_outage(self, int step, bint endless) except -1
    cdef int start_repair(self, Channel repairer) except -1
