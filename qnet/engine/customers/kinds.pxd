cimport cython

from qnet.engine.counting.count_rows cimport CountRows, CountTables
from qnet.engine.core.calendar cimport Calendar
from qnet.engine.counting.statistics cimport Level


@cython.final
cdef class Kind:
    cdef object name
    cdef int index
    cdef Kinds kinds
    cdef Level present
    cdef long long completed
    cdef double total_sojourn, area_before_slot


@cython.final
cdef class Kinds:
    cdef Calendar calendar
    cdef dict by_name
    cdef readonly list names
    cdef CountRows areas

    cpdef Kind named(self, name)
    @cython.locals(kind=Kind)
    cdef int reset(self) except -1
    @cython.locals(kind=Kind)
    cdef int restart(self) except -1
    @cython.locals(kind=Kind)
    cdef int close_slot(self, long long slot) except -1
    @cython.locals(kind=Kind)
    cdef int write(self, CountTables whole, CountTables by_slot) except -1
