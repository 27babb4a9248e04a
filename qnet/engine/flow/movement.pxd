cimport cython

from qnet.engine.counting.count_rows cimport CountRows
from qnet.engine.core.calendar cimport Actor, Calendar
from qnet.engine.customers.customer cimport Customer, Extras
from qnet.engine.customers.kinds cimport Kind, Kinds
from qnet.engine.counting.meters cimport SojournMeter
from qnet.engine.customers.free_list cimport FreeList
from qnet.engine.counting.statistics cimport Accumulator


cdef class Node:
    cdef Traffic traffic
    cdef Calendar calendar
    cdef bint only_routes, is_exit
    cdef Node entrance

    cdef int attach(self, Traffic traffic, bint only_routes) except -1
    cdef Node receive(self, Customer customer)
    cdef inline int take_now(self, Customer customer) except -1
    cdef inline int take_in_turn(self, Customer customer) except -1
    @cython.locals(move=Move)
    cdef int take_at(self, Customer customer, double time, bint background) except -1


cdef class Hold:
    cdef Customer customer
    cdef list until

    @cython.locals(position=Py_ssize_t, extras=Extras)
    cdef int take(self, Customer customer, list until) except -1
    cdef inline bint ends_at(self, Node passed) except -1
    cdef int release(self) except -1


@cython.locals(hold=Hold, holds=list, position=Py_ssize_t)
cdef int release_holds(Customer customer, Node passed) except -1
@cython.locals(hold=Hold, holds=list)
cdef int move_holds(Customer giver, Customer taker) except -1


cdef class Pieces:
    cdef Customer whole_of(self, Customer piece)
    cdef int exit(self, Customer piece, Sink sink) except -1
    cdef int lose(self, Customer piece) except -1


cdef class Sink(Node):
    cdef SojournMeter meter

    @cython.locals(forked=Pieces)
    cdef Node receive(self, Customer customer)


cdef class Move(Actor):
    cdef Customer customer
    cdef Node node

    cdef int begin(self, Customer customer, Node node, double time, bint background) except -1


@cython.final
cdef class Cycle:
    cdef Node station
    cdef double began


@cython.final
cdef class Traffic:
    cdef readonly Calendar calendar
    cdef long long most_present
    cdef public double goal
    cdef long long created, pieces
    cdef readonly long long entered, completed, dropped, present, merged, at_assemblies
    cdef list stations
    cdef dict kept
    cdef readonly Kinds kinds
    cdef readonly Accumulator population
    cdef readonly SojournMeter sojourn
    cdef readonly Sink exit
    cdef FreeList free_list
    cdef CountRows outcomes

    cdef int restart_statistics(self) except -1
    @cython.locals(customer=Customer)
    cpdef inline Customer create(self, Kind kind, double priority)
    cpdef bint is_empty(self) noexcept
    cdef inline int require_room(self) except -1
    cdef int refuse_crowd(self) except -1
    cdef inline int enter(self, Customer customer) except -1
    cdef inline int count(self, Customer customer, int state, int step) except -1
    cdef inline int note_population(self) except -1
    cdef inline int complete(self, Customer customer) except -1
    cdef bint is_observed_on_leaving(self, Customer customer) except -1
    cdef int merge(self, Customer part) except -1
    @cython.locals(forked=Pieces, whole=Customer)
    cdef int pass_node(self, Customer customer, Node node) except -1
    cpdef station_where_waiting(self, Customer customer)
    cpdef station_where_present(self, Customer customer)
    cpdef require_in_hand(self, Customer customer, action)
    cpdef keep(self, Customer customer)
    cdef int take_back(self, Customer customer) except -1
    cpdef send_away(self, Customer customer)
    cdef inline int observe(self, Kind kind, double began, bint is_cycle) except -1
    @cython.locals(cycle=Cycle)
    cdef int end_cycle(self, Customer customer, Node station) except -1
    cdef int count_outcome(self, Customer customer, int completed, int dropped, int merged) except -1
    @cython.locals(forked=Pieces)
    cdef int drop(self, Customer customer) except -1
    cpdef int claim(self, Customer customer) except -1
    @cython.locals(step=Node)
    cdef inline Node onward(self, Customer customer, Node route)
