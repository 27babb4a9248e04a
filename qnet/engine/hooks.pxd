cimport cython

from qnet.engine.customer cimport Customer
from qnet.engine.traffic cimport Node, Traffic

cdef int ROUTABLE


cdef class Callback:
    cdef object place, sim
    cdef Traffic traffic

    cdef annotate(self, error)


cdef class ServiceFunction(Callback):
    cdef object function

    cdef double duration(self, Customer customer) except? -1


cdef class Hook(Callback):
    cdef object station, first, second
    cdef dict nodes

    cdef notify(self, Customer customer)
    cdef Node choose(self, Customer customer)
    cdef call(self, function, Customer customer)
    cdef Node ask(self, function, Customer customer)
    @cython.locals(name=object)
    cdef Node destination(self, value)
    cdef refuse_destination(self, value)
