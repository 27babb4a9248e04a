cimport cython

from qnet.engine.counting.targets cimport Targets
from qnet.engine.counting.count_rows cimport CountRows, CountTables
from qnet.engine.counting.histogram cimport Histogram
from qnet.engine.counting.moments cimport ObservationsBySlot
from qnet.engine.counting.statistics cimport Level, Tally


@cython.final
cdef class QueueMeter(Level):
    cdef long long arrived, lost, started, nowaits
    cdef double peak, total_wait, longest_wait, peak_before_slot

    cdef int restart(self, double now) except -1
    cdef inline void lengthen(self, double now) noexcept
    cdef inline void shorten(self, double now) noexcept
    cdef inline void observe_wait(self, double wait) noexcept
    cpdef int write(self, CountRows rows, double now) except -1
    cdef int write_slot(self, CountRows rows, double now) except -1
    cdef int write_length(self, CountRows rows, double now, double peak) except -1


@cython.final
cdef class SojournMeter:
    cdef Tally tally
    cdef bint keeps_more
    cdef Targets targets
    cdef CountRows by_kind
    cdef ObservationsBySlot by_slot
    cdef Histogram histogram

    cdef int restart(self) except -1
    cdef inline int observe(self, long long kind, double began, double sojourn, bint is_cycle) except -1
    cdef int observe_further(self, long long kind, double began, double sojourn, bint is_cycle) except -1
    cdef int write(self, name, Py_ssize_t member, CountTables whole, CountTables by_slot) except -1


@cython.final
cdef class Duty:
    cdef double level, first_level, since, scheduled, stopped, overtime, unlimited, unlimited_out
    cdef long long excess, held, held_busy, outages
    cdef double stopped_idle

    cdef void reset(self) noexcept
    cdef void restart(self, double now) noexcept
    cdef void advance(self, double now) noexcept
    cdef int write(self, CountRows rows, double now) except -1
