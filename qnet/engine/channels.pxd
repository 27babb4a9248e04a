cimport cython

from qnet.engine.calendar cimport Actor, Calendar
from qnet.engine.customer cimport Customer
from qnet.engine.heap cimport Heap
from qnet.engine.recorder cimport Recorder
from qnet.engine.statistics cimport Level
from qnet.engine.traffic cimport Node


cdef class Server(Node):
    cdef int finish(self, Channel channel) except -1
    cdef bint start_next(self, Channel channel) except -1


cdef class Channel(Actor):
    cdef long long number
    cdef Server server
    cdef readonly Customer customer
    cdef readonly int holds
    cdef int endless_holds
    cdef public bint stopped_by_user
    cdef Py_ssize_t idle_handle, busy_row, stopped_row


@cython.final
cdef class Channels:
    cdef Server server
    cdef Calendar calendar
    cdef readonly double count
    cdef Py_ssize_t index
    cdef Recorder recorder
    cdef dict made
    cdef long long first_unmade
    cdef Heap idle
    cdef readonly Level stopped

    @cython.locals(channel=Channel)
    cdef Channel take_free(self)
    cdef Channel make(self, long long number)
    cpdef Channel numbered(self, long long number)
    cdef int offer(self, Channel channel) except -1
    cdef int rest(self, Channel channel) except -1
    cpdef hold(self, Channel channel, bint endless)
    cpdef release(self, Channel channel, bint endless)
    @cython.locals(channel=Channel)
    cdef bint any_will_return(self) except -1
