cimport cython

from qnet.engine.customer cimport Customer
from qnet.engine.stream cimport Stream
from qnet.engine.traffic cimport Node


cdef class Route:
    cdef Node pick(self, Customer customer)


cdef class FixedRoute(Route):
    cdef Node target


cdef class RandomRoute(Route):
    cdef list targets
    cdef Stream choices

    @cython.locals(position=Py_ssize_t)
    cdef Node pick(self, Customer customer)
