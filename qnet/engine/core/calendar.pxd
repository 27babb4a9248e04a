cimport cython

from qnet.engine.core.slots cimport Slots
from qnet.engine.core.heap cimport Heap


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
    cdef Py_ssize_t spent, background
    cdef long long sequence, steps, steps_before_now, next_check
    cdef double most_at_once, warmup
    cdef readonly Slots slots

    cdef inline int schedule(self, Actor actor, double time) except -1
    cdef inline int tidy(self) except -1
    cdef inline void move_to(self, double time) noexcept
    @cython.locals(actor=Actor)
    cdef inline Actor take_next(self)
    cpdef Py_ssize_t pending(self) noexcept
    cpdef bint cancel(self, Actor actor) except -1
    cdef inline bint must_wait_to_move(self) except -1
    cdef inline int tick(self) except -1
    @cython.locals(actor=Actor)
    cdef int shrink(self) except -1
    @cython.locals(allowed=double)
    cdef int check_limits(self) except -1
