cimport cython

from qnet.engine.calendar cimport Actor, Calendar
from qnet.engine.channel cimport Channel, Server
from qnet.engine.customer cimport Customer
from qnet.engine.heap cimport Heap
from qnet.engine.meters cimport Duty
from qnet.engine.recorder cimport Recorder
from qnet.engine.site cimport Doorman


cdef class Channels(Actor):
    cdef bint is_shared, preempts, has_shifts
    cdef Server server
    cdef public Doorman doorman
    cdef long long idle_bits, first_unmade
    cdef void *pointers
    cdef Heap other_idle
    cdef readonly double peak
    cdef Calendar calendar
    cdef Duty duty
    cdef long long endless_outages, blocked
    cdef double peak_to_come
    cdef Py_ssize_t index
    cdef Recorder recorder
    cdef list first_few, servers, wear
    cdef dict made

    cdef int add_server(self, Server server) except -1
    cdef inline bint has_free(self) noexcept
    cdef inline bint can_make(self) noexcept
    @cython.locals(channel=Channel)
    cdef inline Channel take_free(self)
    @cython.locals(channel=Channel)
    cdef Channel make(self, long long number)
    @cython.locals(outage=Py_ssize_t)
    cpdef Channel numbered(self, long long number)
    cdef list in_order(self)
    cdef inline int rest(self, Channel channel) except -1
    cdef int shelve(self, Channel channel) except -1
    cdef inline int wake(self, Channel channel) except -1
    cdef inline int vacate(self, Channel channel) except -1
    cdef inline int offer(self, Channel channel) except -1
    cdef inline bint start_next(self, Channel channel) except -1
    @cython.locals(server=Server, best_server=Server, best=Customer)
    cdef Server neediest(self)
    cpdef settle(self)
    cdef int settle_soon(self) except -1
    @cython.locals(server=Server)
    cdef int follow_up(self) except -1
    cdef int interrupt(self, Channel channel, int rule) except -1
    cpdef hold(self, Channel channel, bint endless)
    cpdef release(self, Channel channel, bint endless)
    cdef int set_duty(self, Channel channel, bint on) except -1
    cdef int count_stop(self, Channel channel, int step) except -1
    @cython.locals(channel=Channel)
    cdef bint any_will_return(self) except -1


cdef bint goes_before(Customer customer, Customer other) noexcept
