cimport cython

from qnet.engine.core.calendar cimport Calendar


@cython.locals(number=double)
cdef double observation(kind, name, value) except? -1


cdef class Level:
    cdef readonly double value
    cdef double since, closed_area

    cdef inline void restart_area(self, double now) noexcept
    cdef inline void change(self, double now, double step) noexcept
    cdef inline double area(self, double now) noexcept


@cython.final
cdef class Tally:
    cdef object _name
    cdef Calendar _calendar
    cdef long long _count
    cdef double _mean, _squares, _min, _max

    cpdef void _restart(self) noexcept
    cdef inline void _observe(self, double x) noexcept


@cython.final
cdef class Accumulator:
    cdef object _name
    cdef Calendar _calendar
    cdef readonly double _initial
    cdef double _value, _since, _mean, _squares, _min, _max

    cpdef _restart(self)
    cdef inline int _become(self, double value) except -1
