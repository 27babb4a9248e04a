from qnet.engine.calendar cimport Actor, Calendar
from qnet.engine.channels cimport Channel, Channels
from qnet.engine.stream cimport Stream

cdef int CHANNEL_RETURNS, CHANNEL_STOPS
cdef double inf


cdef class FailureClock(Actor):
    cdef Calendar calendar
    cdef Channels channels
    cdef Channel channel
    cdef Stream up, repair

    cpdef schedule_failure(self)
    cdef schedule(self, int rank, double time)
