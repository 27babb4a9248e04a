cimport cython

from qnet.engine.core.slots cimport Slots
from qnet.engine.counting.count_rows cimport CountRows, CountTables


@cython.final
cdef class Histogram:
    cdef Slots slots
    cdef CountRows whole, by_slot
    cdef double bins_per_unit, lowest, highest

    cdef int restart(self) except -1
    @cython.locals(position="long long")
    cdef int observe(self, long long kind, double began, double value) except -1
    cdef int write(self, name, Py_ssize_t member, CountTables whole, CountTables by_slot) except -1
