cimport cython

from qnet.engine.calendar cimport Actor, Calendar
from qnet.engine.customer cimport Customer
from qnet.engine.statistics cimport Accumulator, Tally


cdef class Node:
    cdef Traffic traffic
    cdef Calendar calendar
    cdef bint is_exit

    cdef Node receive(self, Customer customer)


cdef class Sink(Node):
    cdef readonly Tally sojourn


cdef class Move(Actor):
    cdef Customer customer
    cdef Node node


@cython.final
cdef class Traffic:
    cdef readonly Calendar calendar
    cdef double most_present
    cdef public double goal
    cdef readonly long long created, entered, completed, dropped, present
    cdef readonly Accumulator population
    cdef readonly Tally sojourn
    cdef readonly Sink exit

    @cython.locals(customer=Customer)
    cpdef Customer create(self, kind, double priority)
    cdef int enter(self, Customer customer) except -1
    cdef int complete(self, Customer customer) except -1
    cdef int drop(self, Customer customer) except -1
    cdef int leave(self, Customer customer, int state) except -1
    cdef int note_population(self) except -1
    cpdef claim(self, Customer customer)
    cdef int send(self, Customer customer, Node node) except -1
    cdef int deliver(self, Customer customer, Node node) except -1
