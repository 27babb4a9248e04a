cimport cython

from qnet.engine.core.calendar cimport Calendar
from qnet.engine.customers.customer cimport Customer
from qnet.engine.counting.table cimport Table


@cython.final
cdef class Recorder:
    cdef Calendar calendar
    cdef double most_rows
    cdef readonly bint with_pools
    cdef readonly Table visits, spells

    cpdef Py_ssize_t rows(self) noexcept
    cdef Py_ssize_t add_row(self, Table table) except -1
    cdef int arrive(self, Py_ssize_t station, Customer customer) except -1
    cdef int start(self, Customer customer) except -1
    cdef int assign_channel(self, Customer customer, long long pool) except -1
    cdef int finish(self, Customer customer) except -1
    cdef int leave(self, Customer customer, int outcome) except -1
    cdef Py_ssize_t open_spell(
        self, Py_ssize_t station, long long channel, long long pool, int state, Customer customer
    ) except -1
    cdef int close_spell(self, Py_ssize_t row) except -1
