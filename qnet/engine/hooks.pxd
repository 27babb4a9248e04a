cimport cython

from qnet.engine.customer cimport Customer
from qnet.engine.traffic cimport Node, Traffic


cdef class Callback:
    cdef object place, sim
    cdef Traffic traffic

    cdef int annotate(self, error) except -1


@cython.final
cdef class ServiceFunction(Callback):
    cdef object function

    cdef double duration(self, Customer customer) except? -1


@cython.final
cdef class Hook(Callback):
    cdef object station, first, second
    cdef dict nodes

    cdef int notify(self, Customer customer) except -1
    cdef Node choose(self, Customer customer)
    cdef call(self, function, Customer customer)
    cdef Node ask(self, function, Customer customer)
    @cython.locals(name=object)
    cdef Node destination(self, value)
    cdef int refuse_destination(self, value) except -1
