cimport cython

from qnet.engine.calendar cimport Actor
from qnet.engine.channel cimport Server
from qnet.engine.customer cimport Customer
from qnet.engine.hooks cimport Callback
from qnet.engine.stream cimport Stream


@cython.final
cdef class Balking:
    cdef Stream chances
    cdef double probability
    cdef Callback callback

    @cython.locals(probability=double)
    cdef bint balks(self, Py_ssize_t waiting) except -1


cdef class Deadline(Actor):
    cdef Server station
    cdef Customer customer

    cdef int begin(self, Server station, Customer customer, double patience) except -1


@cython.locals(deadline=Deadline)
cdef int start_patience(Server station, Customer customer, double patience) except -1
