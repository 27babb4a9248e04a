cimport cython


@cython.final
cdef class Stream:
    cdef Py_ssize_t position, size
    cdef double lowest
    cdef const double[::1] block
    cdef long long drawn_before
    cdef object label, sampler

    cdef bint has_next(self) except -1
    @cython.locals(value=double)
    cdef double next(self) except? -1
    cdef int refill(self) except -1
