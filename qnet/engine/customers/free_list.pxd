cimport cython

from qnet.engine.customers.customer cimport Customer


@cython.final
cdef class FreeList:
    cdef Py_ssize_t count
    cdef void *pointers
    cdef list customers

    cdef inline int keep(self, Customer customer) except -1
    @cython.locals(customer=Customer)
    cdef inline Customer take(self)
