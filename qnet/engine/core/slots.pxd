cimport cython


@cython.final
cdef class Slots:
    cdef double length, numerator, denominator, start, end
    cdef public double counted_from
    cdef long long per_period, most, passed, current

    cdef int advance(self) except -1
    cdef inline double edge(self, long long number) noexcept
    cdef inline long long folded(self, long long number) noexcept
    @cython.locals(number="long long")
    cdef inline long long holding(self, double time) noexcept
