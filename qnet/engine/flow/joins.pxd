cimport cython

from qnet.engine.counting.wait_counts cimport WaitCounts
from qnet.engine.customers.customer cimport Customer
from qnet.engine.flow.branches cimport Branch, Split
from qnet.engine.flow.forks cimport ForkedCustomer, WaitingPieces
from qnet.engine.flow.movement cimport Node


cdef class Join(Node):
    cdef public Node route
    cdef bint is_counted
    cdef long long count
    cdef list inputs
    cdef readonly WaitCounts counts
    cdef public dict edges_from
    cdef public set outer_forks
    cdef object why_stuck

    cdef int pass_whole(self, Customer customer) except -1
    @cython.locals(waiting=WaitingPieces)
    cdef WaitingPieces keep(self, ForkedCustomer forked, place, Customer piece)
    cdef int count_out(self, list arrivals) except -1
    @cython.locals(waiting=WaitingPieces)
    cdef bint gather_by_edge(self, ForkedCustomer forked, Customer piece, JoinInput by) except -1
    @cython.locals(waiting=WaitingPieces, branch=Branch, moving="long long", left="long long")
    cdef bint gather_by_count(self, ForkedCustomer forked, Customer piece) except -1
    @cython.locals(branch=Branch, found=Split)
    cdef Split split_of(self, Customer piece)


cdef class JoinInput(Node):
    cdef Join join

    @cython.locals(forked=ForkedCustomer)
    cdef Node receive(self, Customer customer)
