cimport cython

from qnet.engine.customers.customer cimport Customer
from qnet.engine.flow.hooks cimport Callback, NodeLookup
from qnet.engine.customers.kinds cimport Kind
from qnet.engine.flow.services cimport Service
from qnet.engine.flow.base_station cimport BaseStation
from qnet.engine.core.stream cimport Stream
from qnet.engine.flow.movement cimport Node


cdef class Router(Node):
    cdef public Node route


cdef class RandomRoute(Node):
    cdef Py_ssize_t upcoming
    cdef void *pointers
    cdef Stream choices
    cdef list targets

    cdef inline Py_ssize_t draw(self) except -1


cdef class RouteByKind(Node):
    cdef dict routes
    cdef Node others


cdef class DeadEnd(Node):
    cdef object label


cdef class RoundRobin(Node):
    cdef list targets
    cdef Py_ssize_t turn


cdef class ShortestQueue(Node):
    cdef list targets, stations
    cdef Py_ssize_t compared
    cdef bint is_sampled
    cdef Stream chances

    @cython.locals(station=BaseStation, turn=Py_ssize_t, best=Py_ssize_t, fewest=Py_ssize_t, ties=Py_ssize_t, position=Py_ssize_t)
    cdef Node receive(self, Customer customer)


cdef class LeastLoaded(Node):
    cdef list targets, stations
    cdef Stream chances

    @cython.locals(
        station=BaseStation, position=Py_ssize_t, best=Py_ssize_t, ties=Py_ssize_t,
        standing=int, best_standing=int, least=double, load=double,
    )
    cdef Node receive(self, Customer customer)


cdef class ComputedRoute(Node):
    cdef object sim
    cdef Callback callback
    cdef NodeLookup lookup


cdef class Passage(Node):
    cdef Node target
    cdef Kind becomes
    cdef Stream delays


cdef class Step(Node):
    cdef Node node
    cdef Service service
    cdef Step following

    @cython.locals(step=Step)
    cpdef Node last_node(self)
