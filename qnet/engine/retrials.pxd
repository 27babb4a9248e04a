from qnet.engine.customer cimport Customer
from qnet.engine.stream cimport Stream
from qnet.engine.traffic cimport Node


cdef class Retrials(Node):
    cdef Node station
    cdef Stream delays
    cdef bint endless
    cdef readonly long long orbiting

    cdef bint take(self, Customer customer) except -1
