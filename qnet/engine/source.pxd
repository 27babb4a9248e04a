cimport cython

from qnet.engine.calendar cimport Actor, Calendar
from qnet.engine.customer cimport Customer
from qnet.engine.routing cimport Route
from qnet.engine.stream cimport Stream
from qnet.engine.traffic cimport Traffic


@cython.final
cdef class Profile:
    cdef object kind
    cdef double priority
    cdef Stream priorities
    cdef dict constants, drawn
    cdef bint has_attributes

    @cython.locals(stream=Stream)
    cdef bint has_next(self) except -1
    cdef double next_priority(self) except? -1
    @cython.locals(stream=Stream)
    cdef dict next_attributes(self)


cdef class Source(Actor):
    cdef Traffic traffic
    cdef Calendar calendar
    cdef Profile profile
    cdef Route route
    cdef Stream times
    cdef bint absolute
    cdef double batch, remaining

    cpdef int schedule_next(self) except -1
    @cython.locals(more=bint)
    cdef int _fire(self) except -1
