cimport cython

from qnet.engine.calendar cimport Actor
from qnet.engine.customer cimport Customer
from qnet.engine.site cimport Site


cdef class Server(Site):
    cdef Customer next_up(self)
    cdef bint start_next(self, Channel channel) except -1
    cdef int finish(self, Channel channel) except -1
    cdef int interrupt(self, Channel channel, int rule) except -1
    cdef int preempt_for_waiting(self) except -1
    cdef int renege(self, Customer customer) except -1


cdef class Wear(Actor):
    cdef int work(self, int step) except -1


cdef class Channel(Actor):
    cdef Server server
    cdef readonly Customer customer
    cdef list wear
    cdef long long number, start_order, first_start, leaving
    cdef double end
    cdef readonly int holds
    cdef int endless_holds
    cdef public bint stopped_by_user
    cdef readonly bint off_duty
    cdef long long bit
    cdef Py_ssize_t idle_handle, victim_handle, row, stopped_row

    cdef int begin(self, long long number, list wear) except -1
    cdef bint is_interruptible(self, double now) noexcept
    @cython.locals(clock=Wear)
    cdef int note_work(self, int step) except -1
