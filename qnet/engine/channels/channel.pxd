cimport cython

from qnet.engine.core.calendar cimport Actor
from qnet.engine.customers.customer cimport Customer
from qnet.engine.flow.base_station cimport BaseStation


cdef class ChannelStation(BaseStation):
    cdef Customer next_up(self)
    cdef bint start_next(self, Channel channel) except -1
    cdef int finish(self, Channel channel) except -1
    cdef int interrupt(self, Channel channel, int rule) except -1
    cdef int preempt_for_waiting(self) except -1
    cdef int renege(self, Customer customer) except -1


cdef class BusyClock(Actor):
    cdef int work(self, int step) except -1


cdef class Occupation(Actor):
    cdef int interrupt(self, int rule) except -1


cdef class Channel(Actor):
    cdef ChannelStation station
    cdef readonly Customer customer
    cdef list busy_clocks
    cdef long long number, start_order, first_start, leaving
    cdef double began, end
    cdef object departure
    cdef readonly int holds
    cdef int endless_holds
    cdef public bint stopped_by_user
    cdef readonly bint off_duty
    cdef long long bit
    cdef Py_ssize_t idle_handle, victim_handle, row, stopped_row
    cdef bint is_stopped_while_busy
    cdef int phase
    cdef long long pool, last_kind, changing_to
    cdef double changeover_left
    cdef Occupation occupation
    cdef object use
    cdef Channel next_taken

    cdef int begin(self, long long number, long long pool, list busy_clocks) except -1
    cdef bint is_interruptible(self, double now) noexcept
    @cython.locals(clock=BusyClock)
    cdef int note_work(self, int step) except -1
