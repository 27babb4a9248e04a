cimport cython

from qnet.engine.core.slots cimport Slots
from qnet.engine.counting.count_rows cimport CountRows


cdef int add_moments(
    CountRows rows, double weight, double centre, double excess, double squares
) except -1
cdef int add_extremes(CountRows rows, double lowest, double highest) except -1


@cython.final
cdef class ObservationsBySlot:
    cdef Slots slots
    cdef CountRows rows
    cdef double centre

    cdef int restart(self) except -1
    cdef inline Py_ssize_t observe(self, long long kind, long long slot, double x) except -1


@cython.final
cdef class ValueBySlot:
    cdef Slots slots
    cdef CountRows rows
    cdef double centre, began, since, value, lowest, highest, excess, squares

    cdef int restart(self, double now, double value) except -1
    cdef void begin(self, double now, double value) noexcept
    cdef inline void become(self, double now, double value) noexcept
    cdef int close_slot(self, double now) except -1
