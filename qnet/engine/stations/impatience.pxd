cimport cython

from qnet.engine.core.calendar cimport Actor
from qnet.engine.channels.channel cimport ChannelStation
from qnet.engine.customers.customer cimport Customer
from qnet.engine.flow.hooks cimport Callback
from qnet.engine.core.stream cimport Stream


@cython.final
cdef class Balking:
    cdef Stream chances
    cdef double probability
    cdef Callback callback
    cdef public dict by_kind

    @cython.locals(probability=double, own=Balking)
    cdef bint balks(self, Customer customer, Py_ssize_t waiting) except -1


cdef class Deadline(Actor):
    cdef ChannelStation station
    cdef Customer customer

    cdef int begin(self, ChannelStation station, Customer customer, double patience) except -1


@cython.locals(deadline=Deadline)
cdef int start_patience(ChannelStation station, Customer customer, double patience) except -1
