cimport cython

from qnet.engine.calendar cimport Actor, Calendar
from qnet.engine.customer cimport Customer
from qnet.engine.statistics cimport Accumulator, Tally

cdef int DROPPED, MOVING, OUTSIDE, ROUTABLE

cdef class Traffic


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
    cdef Calendar calendar
    cdef double most_present
    cdef public double goal
    cdef readonly long long created, entered, completed, dropped, present
    cdef readonly Accumulator population
    cdef readonly Tally sojourn
    cdef readonly Sink exit

    @cython.locals(customer=Customer)
    cpdef Customer create(self, kind, double priority)
    cdef enter(self, Customer customer)
    cdef complete(self, Customer customer)
    cdef drop(self, Customer customer)
    cdef count(self, Customer customer, int state, int step)
    cpdef claim(self, Customer customer)
    cdef send(self, Customer customer, Node node)
    cdef deliver(self, Customer customer, Node node)
