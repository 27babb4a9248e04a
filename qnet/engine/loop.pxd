cimport cython

from qnet.engine.stations.short_batches cimport ShortBatch
from qnet.engine.counters cimport Counters
from qnet.engine.core.calendar cimport Actor, Calendar
from qnet.engine.flow.base_station cimport BaseStation
from qnet.engine.flow.movement cimport Traffic

cdef double LEAST_STALL


@cython.final
cdef class Loop:
    cdef Traffic traffic
    cdef Calendar calendar
    cdef Counters counters
    cdef list short_batches
    cdef double warmup
    cdef long long progress, stalled
    cdef object failure
    cdef bint steered, running, interruptible

    cdef int run(self, int ending, double until) except -1
    @cython.locals(actor=Actor, unchecked_until=double)
    cdef int fire_events(self, int ending, double until) except -1
    cdef inline double next_edge(self) noexcept
    cdef inline int pass_edges(self, double time) except -1
    @cython.locals(station=BaseStation)
    cdef bint is_still(self) except -1
    @cython.locals(batch=ShortBatch)
    cdef bint start_short_batch(self) except -1
    cdef inline bint is_over(self, int ending, long long first_step) except -1
    @cython.locals(actor=Actor, hopeful=bint)
    cdef int refuse_endless_circling(self, int ending) except -1
