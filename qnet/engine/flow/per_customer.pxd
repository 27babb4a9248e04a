cimport cython

from qnet.engine.core.stream cimport Stream
from qnet.engine.customers.customer cimport Customer
from qnet.engine.flow.hooks cimport Callback


@cython.final
cdef class PerCustomer:
    cdef public Stream stream
    cdef double otherwise, lowest
    cdef public dict by_kind
    cdef public Callback callback
    cdef public object sim

    @cython.locals(stream=Stream)
    cdef double of(self, Customer customer, kind) except? -1
