cimport cython

from qnet.engine.customer cimport Customer


@cython.final
cdef class Spares:
    cdef Py_ssize_t count
    cdef void *pointers
    cdef list customers

    cdef inline int keep(self, Customer customer) except -1
    @cython.locals(customer=Customer)
    cdef inline Customer take(self)
