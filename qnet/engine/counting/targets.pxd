cimport cython


@cython.final
cdef class Targets:
    cdef dict by_name
    cdef double single
    cdef list kinds

    cdef inline double of(self, long long kind) noexcept
