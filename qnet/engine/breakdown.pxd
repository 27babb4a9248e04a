from qnet.engine.calendar cimport Actor, Calendar
from qnet.engine.channels cimport Channel, Channels
from qnet.engine.stream cimport Stream


cdef class FailureClock(Actor):
    cdef Calendar calendar
    cdef Channels channels
    cdef Channel channel
    cdef Stream up, repair

    cpdef schedule_failure(self)
    cdef int schedule(self, int rank, double time) except -1
