cimport cython

from qnet.engine.customer cimport Customer
from qnet.engine.traffic cimport Kin, Node, Sink, Traffic


cdef class Family(Kin):
    cdef Traffic traffic
    cdef Customer customer
    cdef Py_ssize_t moving
    cdef dict parked, exits
    cdef bint dropped

    cdef int begin(self, Traffic traffic, Customer customer) except -1
    cdef Customer add_piece(self, Customer model)
    cdef int end_piece(self, Customer piece) except -1
    cdef int drop(self) except -1
    @cython.locals(sink=Sink, time=double, door=JoinDoor)
    cdef conclude(self)


cdef class Fork(Node):
    cdef public list targets

    @cython.locals(family=Family, target=Node)
    cdef Node receive(self, Customer customer)


@cython.final
cdef class Join:
    cdef object name
    cdef public Node route
    cdef list doors

    cdef int refuse(self, Customer customer) except -1


cdef class JoinDoor(Node):
    cdef Join join

    @cython.locals(family=Family)
    cdef Node receive(self, Customer customer)
    cdef bint gather(self, Family family) except -1
