cimport cython

from qnet.engine.calendar cimport Actor, Calendar
from qnet.engine.heap cimport Heap
from qnet.engine.station cimport Station
from qnet.engine.traffic cimport Traffic

cdef int AT_TIME, WHEN_IDLE, WHEN_EMPTY, AFTER_ONE
cdef double inf


@cython.final
cdef class Loop:
    cdef Traffic traffic
    cdef Calendar calendar
    cdef list stations
    cdef double warmup
    cdef object restart_statistics, failure
    cdef bint running
    cdef Actor firing

    cdef run(self, int ending, double until)
    @cython.locals(actor=Actor)
    cdef fire_events(self, int ending, double until)
    cdef move_clock(self, double time)
    @cython.locals(station=Station)
    cdef bint is_over(self, int ending) except -1
