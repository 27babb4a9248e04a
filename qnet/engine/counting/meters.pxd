cimport cython

from qnet.engine.counting.histogram cimport Histogram
from qnet.engine.counting.statistics cimport Level, Tally


@cython.final
cdef class QueueMeter(Level):
    cdef long long arrived, lost, started, nowaits, on_target
    cdef double peak, total_wait, longest_wait, target
    cdef readonly Histogram histogram

    cpdef restart(self, double now)
    cdef inline void lengthen(self, double now) noexcept
    cdef inline void shorten(self, double now) noexcept
    cdef inline int observe_wait(self, double wait) except -1
    cpdef tuple counts(self, double now)


@cython.final
cdef class SojournMeter:
    cdef Tally tally
    cdef double target
    cdef readonly Histogram histogram
    cdef long long on_target

    cdef inline int observe(self, double sojourn) except -1


@cython.final
cdef class Duty:
    cdef double level, since, scheduled, stopped, overtime, unlimited, unlimited_out
    cdef long long excess, held, outages

    cpdef restart(self, double now)
    cpdef tuple counts(self, double now)
    cdef int advance(self, double now) except -1
