cimport cython

from qnet.engine.core.stream cimport Stream
from qnet.engine.counting.wait_counts cimport WaitCounts
from qnet.engine.customers.customer cimport Customer
from qnet.engine.flow.branches cimport Branch, Split
from qnet.engine.flow.movement cimport Node, Pieces, Sink, Traffic


@cython.final
cdef class WaitingPieces:
    cdef WaitCounts counts
    cdef object why_stuck
    cdef list pieces

    cdef int discard(self, bint only_abandoned) except -1


cdef class ForkedCustomer(Pieces):
    cdef Traffic traffic
    cdef readonly Customer customer
    cdef Py_ssize_t moving
    cdef dict at_joins, exits
    cdef readonly bint dropped

    cdef int begin(self, Traffic traffic, Customer customer) except -1
    cdef Customer add_piece(self, Customer model, Branch branch)
    cdef int end_piece(self, Customer piece) except -1
    cdef int absorb(self, Customer piece) except -1
    @cython.locals(split=Split)
    cdef int lose(self, Customer piece) except -1
    @cython.locals(waiting=WaitingPieces)
    cdef int drop(self) except -1
    @cython.locals(sink=Sink, time=double, waiting=WaitingPieces, split=Split)
    cdef conclude(self, Customer last)
    cdef int go_on(self, Customer piece, Node route) except -1


cdef class Fork(Node):
    cdef public list targets, pieces, optional
    cdef public Node bypass

    @cython.locals(forked=ForkedCustomer)
    cdef Node receive(self, Customer customer)
    @cython.locals(target=Node, split=Split, branch=Branch, edge=Py_ssize_t, sent="long long")
    cdef long long send_pieces(self, Customer customer, ForkedCustomer forked) except -1
    @cython.locals(stream=Stream)
    cdef long long count_on(self, Py_ssize_t edge) except -1
