cimport cython

from qnet.engine.counting.targets cimport Targets
from qnet.engine.core.slots cimport Slots
from qnet.engine.counting.count_rows cimport CountRows


cdef int add_areas(
    CountRows rows, long long kind, long long slot, double waited, double stayed, double worked
) except -1
@cython.locals(started=bint)
cdef int add_visit(
    CountRows rows, int outcome, double wait, double stay, double target, double sign
) except -1


@cython.final
cdef class KindCounts:
    cdef CountRows served, others, areas

    cdef int clear(self) except -1
    cdef inline int serve(self, long long kind, double wait, double stay, double worked, double target) except -1


@cython.final
cdef class SlotCounts:
    cdef Slots slots
    cdef CountRows served, visits, times, entered_before
    cdef Targets targets

    cdef int clear(self) except -1
    cdef inline int serve(self, long long kind, double arrived, double wait, double stay) except -1
    cdef int enter(
        self, CountRows rows, long long kind, double arrived, int outcome, double wait, double stay
    ) except -1
