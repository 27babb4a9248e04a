cimport cython


@cython.final
cdef class Stream:
    cdef Py_ssize_t position, size, drawn
    cdef double lowest
    cdef const double[::1] block
    cdef object source

    cdef inline bint has_next(self) except -1
    cdef inline int require_next(self) except -1
    cdef inline double take(self) noexcept
    cdef inline double next(self) except? -1
    cdef inline double next_or(self, double default) except? -1
    @cython.locals(position=Py_ssize_t)
    cdef Py_ssize_t next_below(self, Py_ssize_t count) except -1
    cdef bint refill(self) except -1
    cdef int refuse_exhausted(self) except -1
    cdef int refuse_value(self, double value) except -1
