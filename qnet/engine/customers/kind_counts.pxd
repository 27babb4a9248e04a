cimport cython

from qnet.engine.customers.customer cimport Customer
from qnet.engine.counting.table cimport Table


@cython.final
cdef class KindCounts:
    cdef Py_ssize_t slots, used
    cdef double[::1] cells

    cdef int allot(self, Py_ssize_t slots) except -1
    cdef inline Py_ssize_t slot_of(self, Py_ssize_t kind) except -1
    cdef inline Py_ssize_t others_at(self, Py_ssize_t slot) noexcept
    @cython.locals(cells="double[::1]")
    cdef Py_ssize_t add_kind(self, Py_ssize_t kind, Py_ssize_t slot) except -1
    cdef inline int serve(self, Customer customer, double stay) except -1
    cdef int enter(self, Customer customer, double now, int outcome, double sign) except -1
    cdef int export(self, Table table, Py_ssize_t station) except -1
