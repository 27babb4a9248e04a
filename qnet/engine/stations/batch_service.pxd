cimport cython

from qnet.engine.core.calendar cimport Actor
from qnet.engine.channels.channel cimport Channel
from qnet.engine.customers.customer cimport Customer
from qnet.engine.stations.station cimport Station


cdef class Timeout(Actor):
    cdef BatchStation station
    cdef bint passed

    cdef int begin(self, BatchStation station, double time) except -1


cdef class BatchStation(Station):
    cdef Py_ssize_t size, overdue
    cdef double timeout
    cdef bint is_last

    cdef bint is_gathered(self) noexcept
    @cython.locals(member=Customer, units="long long", priority=double)
    cdef bint has_room_with(self, Customer customer) except -1
    @cython.locals(timeout=Timeout)
    cdef int place(self, Customer customer, bint assured) except -1
    @cython.locals(timeout=Timeout)
    cdef int end_timeout(self, Customer customer) except -1
    @cython.locals(member=Customer, leader=Customer)
    cdef int start_batch(self, Channel channel) except -1
    @cython.locals(member=Customer)
    cdef int place_followers(self, Channel channel, Customer leader) except -1
    @cython.locals(member=Customer)
    cdef int finish(self, Channel channel) except -1


cdef list followers_of(Customer leader)
