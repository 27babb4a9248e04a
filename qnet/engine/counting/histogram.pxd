cimport cython


@cython.final
cdef class Histogram:
    cdef double[::1] fresh
    cdef Py_ssize_t size
    cdef long long zeros, first_bin
    cdef object counts
    cdef double smallest, largest

    cpdef restart(self)
    cdef int observe(self, double value) except -1
    cdef int flush(self) except -1
