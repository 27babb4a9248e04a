from qnet.engine.customers.customer cimport Customer
from qnet.engine.core.stream cimport Stream
from qnet.engine.flow.movement cimport Node


cdef class Retrials(Node):
    cdef Node station
    cdef Stream delays
    cdef bint endless
    cdef readonly long long orbiting

    cdef bint take(self, Customer customer) except -1
