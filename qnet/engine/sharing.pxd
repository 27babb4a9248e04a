cimport cython

from qnet.engine.calendar cimport Actor
from qnet.engine.customer cimport Customer
from qnet.engine.heap cimport Heap
from qnet.engine.site cimport Site


cdef class NextCompletion(Actor):
    cdef SharedStation station


cdef class SharedStation(Site):
    cdef double room, work, since
    cdef Heap ends
    cdef long long joined
    cdef NextCompletion completion
    cdef list entering, rows

    cdef double slowdown(self) noexcept
    cdef int plan(self) except -1
    @cython.locals(customer=Customer)
    cdef int finish(self) except -1
