cimport cython

from qnet.engine.core.calendar cimport Calendar
from qnet.engine.counting.count_rows cimport CountRows, CountTables
from qnet.engine.counting.meters cimport Duty
from qnet.engine.counting.statistics cimport Level


@cython.final
cdef class DutyCounts:
    cdef Duty duty
    cdef object name
    cdef Py_ssize_t member
    cdef CountRows by_slot

    cdef int restart(self, double now) except -1
    cdef int close_slot(self, double now, long long slot) except -1
    cdef int write(self, double now, CountTables whole, CountTables by_slot) except -1


@cython.final
cdef class UseCounts:
    cdef Calendar calendar
    cdef list levels
    cdef long long station, pool, served
    cdef bint is_own
    cdef CountRows times, served_by_slot

    @cython.locals(level=Level)
    cpdef reset(self)
    @cython.locals(level=Level)
    cdef inline int change(self, int phase, double step) except -1
    cdef int count_served(self, double arrived) except -1
    @cython.locals(level=Level)
    cdef int restart(self, double now) except -1
    cdef int close_slot(self, double now, long long slot) except -1
    cdef int write(self, double now, CountTables whole, CountTables by_slot) except -1
    @cython.locals(level=Level)
    cdef double area(self, int phase, double now) noexcept
    cdef int write_times(self, CountRows rows, double now) except -1
