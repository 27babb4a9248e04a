cimport cython

from qnet.engine.counting.wait_counts cimport WaitCounts
from qnet.engine.customers.customer cimport Customer
from qnet.engine.flow.movement cimport Pieces, Node, Sink, Traffic


cdef class ForkedCustomer(Pieces):
    cdef Traffic traffic
    cdef readonly Customer customer
    cdef Py_ssize_t moving
    cdef dict at_joins, exits
    cdef readonly bint dropped

    cdef int begin(self, Traffic traffic, Customer customer) except -1
    cdef Customer add_piece(self, Customer model)
    cdef int end_piece(self, Customer piece) except -1
    @cython.locals(join_input=JoinInput)
    cdef int drop(self) except -1
    @cython.locals(sink=Sink, time=double, join_input=JoinInput)
    cdef conclude(self)


cdef class Fork(Node):
    cdef public list targets

    @cython.locals(forked=ForkedCustomer, target=Node)
    cdef Node receive(self, Customer customer)


@cython.final
cdef class Join:
    cdef object name
    cdef public Node route
    cdef list inputs
    cdef readonly WaitCounts counts

    cdef bint has_all(self, dict at_joins) except -1
    cdef int abandon(self, Py_ssize_t pieces) except -1
    cdef int refuse(self, Customer customer) except -1


cdef class JoinInput(Node):
    cdef Join join

    @cython.locals(forked=ForkedCustomer)
    cdef Node receive(self, Customer customer)
    @cython.locals(arrived=double, first=double)
    cdef bint gather(self, ForkedCustomer forked) except -1
