cimport cython

from qnet.engine.customers.customer cimport Customer
from qnet.engine.flow.movement cimport Node, Traffic


@cython.final
cdef class Callback:
    cdef object place, function
    cdef Traffic traffic

    cdef inline call(self, tuple args)
    cdef int annotate(self, error) except -1


@cython.final
cdef class NodeLookup:
    cdef Node exit
    cdef dict nodes, edges

    @cython.locals(name=object)
    cdef Node find(self, value, place)


@cython.final
cdef class Hook:
    cdef object sim, station
    cdef Callback first, second
    cdef NodeLookup lookup

    cdef int notify(self, Customer customer) except -1
    cdef inline Node choose(self, Customer customer)
    cdef inline call(self, Callback callback, Customer customer)
    cdef inline Node ask(self, Callback callback, Customer customer)
    cdef inline Node destination(self, value)
    cdef int refuse_destination(self, value) except -1
