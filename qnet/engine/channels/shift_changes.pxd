cimport cython

from qnet.engine.core.calendar cimport Actor
from qnet.engine.channels.channel cimport Channel
from qnet.engine.channels.channel_set cimport Channels


cdef class ShiftChanges(Actor):
    cdef Channels channels
    cdef list times, levels, peaks
    cdef double period
    cdef int rule
    cdef Py_ssize_t step, cycle, most_finite

    cdef int schedule_next(self) except -1
    @cython.locals(channel=Channel, surplus=double, stopped=bint)
    cdef int _fire(self) except -1
    @cython.locals(channel=Channel)
    cdef int interrupt_latest(self, list everyone) except -1
