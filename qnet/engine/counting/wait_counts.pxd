cimport cython

from qnet.engine.core.calendar cimport Calendar
from qnet.engine.core.slots cimport Slots
from qnet.engine.counting.count_rows cimport CountRows, CountTables
from qnet.engine.counting.meters cimport QueueMeter


@cython.final
cdef class WaitCounts:
    cdef Calendar calendar
    cdef Slots slots
    cdef readonly QueueMeter meter
    cdef CountRows visits, times
    cdef long long served
    cdef double total_stay

    cdef int restart(self) except -1
    cdef int arrive(self, bint is_lost) except -1
    cdef int end_wait(self, double arrived) except -1
    cdef int end_stay(self, double arrived) except -1
    cdef int enter(self, double arrived, int arrivals, bint is_lost, double wait, double stay) except -1
    cdef int close_slot(self, long long slot) except -1
    cdef int write(self, name, Py_ssize_t member, CountTables whole, CountTables by_slot) except -1
