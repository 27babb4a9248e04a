cimport cython

from qnet.engine.core.calendar cimport Calendar
from qnet.engine.counting.statistics cimport Level


@cython.final
cdef class Kind:
    cdef object name
    cdef int index
    cdef Kinds kinds
    cdef Level present
    cdef long long completed
    cdef double total_sojourn


@cython.final
cdef class Kinds:
    cdef Calendar calendar
    cdef dict by_name
    cdef readonly list names

    cpdef Kind named(self, name)
    @cython.locals(kind=Kind)
    cpdef restart(self)
    @cython.locals(kind=Kind)
    cpdef list counts(self)
