cimport cython

from qnet.engine.counting.count_rows cimport CountRows
from qnet.engine.core.calendar cimport Actor
from qnet.engine.customers.customer cimport Customer
from qnet.engine.core.heap cimport Heap
from qnet.engine.flow.base_station cimport BaseStation


cdef class NextCompletion(Actor):
    cdef SharedStation shared


cdef class SharedStation(BaseStation):
    cdef double room, work, since
    cdef Heap ends
    cdef long long joined
    cdef NextCompletion completion
    cdef list entering, rows

    cdef double slowdown(self) noexcept
    cdef int plan(self) except -1
    @cython.locals(customer=Customer)
    cdef int finish(self) except -1
    cdef double work_so_far(self) noexcept
    @cython.locals(customer=Customer, position=Py_ssize_t, began=double)
    cdef int add_open_work(self, CountRows rows) except -1
