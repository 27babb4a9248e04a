cimport cython

from qnet.engine.channel cimport Channel
from qnet.engine.customer cimport Customer
from qnet.engine.site cimport Doorman, Site
from qnet.engine.station cimport Station, Usher
from qnet.engine.traffic cimport Node, Traffic


@cython.final
cdef class Departure:
    cdef Station origin
    cdef Channel channel
    cdef Customer customer, visit
    cdef Site destination
    cdef long long order

    cdef int begin(self, Station origin, Channel channel, Customer customer) except -1


cdef class Entrance(Node):
    cdef Site site
    cdef object blocked

    cdef bint can_start(self, Customer customer) except -1


cdef class Expectation(Node):
    cdef Site site


cdef class Gate(Doorman):
    cdef Blocking blocking
    cdef list entrances
    cdef Py_ssize_t waiting

    cpdef guard(self, Site site)
    @cython.locals(entrance=Entrance)
    cdef bint holds_any(self, Site site) except -1
    @cython.locals(entrance=Entrance, best_entrance=Entrance, first=Departure, best=Departure)
    cdef Departure longest_blocked(self)


cdef class Blocking(Usher):
    cdef Traffic traffic
    cdef dict entrances, leaving
    cdef long long blocked_so_far
    cdef object agenda

    cpdef watch(self, Station station)
    @cython.locals(departure=Departure)
    cdef list visits_at(self, Station station)
    @cython.locals(departure=Departure, customer=Customer)
    cdef int see_out(self, Station station, Channel channel, list customers) except -1
    @cython.locals(entrance=Entrance, site=Site, node=Node)
    cdef direct(self, Departure departure)
    @cython.locals(gate=Gate)
    cdef int block(self, Departure departure, Entrance entrance) except -1
    @cython.locals(entrance=Entrance)
    cdef int let_in(self, Departure departure) except -1
    cdef int close(self, Departure departure) except -1
    cdef int free(self, Departure departure) except -1
    @cython.locals(entrance=Entrance)
    cdef work_through(self, Gate gate)
    @cython.locals(site=Site)
    cdef refuse_deadlock(self, Site start)
    @cython.locals(station=Station, departure=Departure)
    cdef list jammed_by(self, Site site)
