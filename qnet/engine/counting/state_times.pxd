cimport cython

from qnet.engine.core.slots cimport Slots
from qnet.engine.counting.count_rows cimport CountRows


@cython.final
cdef class StateTimes:
    cdef Slots slots
    cdef CountRows whole, by_slot
    cdef double since, since_in_slot

    cdef int restart(self, double now) except -1
    cdef int leave_state(self, double now, long long present) except -1
    cdef int close_slot(self, double now, long long present) except -1
    cdef int add_time(self, CountRows rows, long long present, long long slot, double time) except -1
    @cython.locals(rows=CountRows)
    cdef CountRows open_state(self, double now, long long present)
