cimport cython

from qnet.engine.heap cimport Heap

# Constants that the engine imports, as C values. One declaration serves every module.
cdef double inf, nan
cdef int CHANNEL_STOPS, CHANNEL_RETURNS, SERVICE_ENDS, PATIENCE_ENDS, CUSTOMER_MOVES, OUTSIDE_EVENT
cdef int OUTSIDE, MOVING, WAITING, IN_SERVICE, ROUTABLE, DROPPED, ENDED
cdef int LOST, QUEUED, SERVED
cdef int UNFINISHED, WAS_SERVED, WAS_LOST, BALKED, RENEGED, BUSY, BLOCKED, STOPPED
cdef int FINISH, RESUME, RESTART, RESAMPLE
cdef int RANK_SHIFT


cdef class Actor:
    cdef long long _rank
    cdef Py_ssize_t _handle
    cdef bint _background

    cdef void _enlist(self, int rank, bint background) noexcept
    cdef int _fire(self) except -1


@cython.final
cdef class Calendar:
    cdef readonly object origin
    cdef readonly double now, window_start
    cdef readonly bint warming
    cdef public bint halted
    cdef Heap heap
    cdef bint top_is_spent
    cdef Py_ssize_t background
    cdef long long sequence, steps, steps_at_once
    cdef double most_at_once

    cdef inline int schedule(self, Actor actor, double time) except -1
    @cython.locals(actor=Actor)
    cdef inline Actor take_next(self)
    cdef inline int tidy(self) except -1
    cpdef Py_ssize_t pending(self) noexcept
    cpdef bint cancel(self, Actor actor) except -1
    cdef inline bint must_wait_to_move(self) noexcept
    cdef inline bint is_due(self, Py_ssize_t position) noexcept
    cdef inline int tick(self) except -1
    cdef int look_up(self) except -1
