cimport cython

from qnet.engine.customers.customer cimport Customer, Extras


@cython.final
cdef class FreeList:
    cdef Py_ssize_t count
    cdef void *pointers
    cdef list customers

    cdef inline int keep(self, Customer customer) except -1
    @cython.locals(customer=Customer)
    cdef inline Customer take(self)


@cython.locals(extras=Extras, holds=list)
cdef int clear_for_reuse(Customer customer) except -1
