cimport cython

from qnet.engine.counting.count_rows cimport CountRows, CountTables
from qnet.engine.counting.moments cimport ObservationsBySlot, ValueBySlot
from qnet.engine.core.calendar cimport Calendar


cdef object NUMPY_BOOL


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
    cdef ObservationsBySlot _by_slot
    cdef long long _count, _yes_or_no
    cdef double _mean, _squares, _min, _max

    cdef int _restart(self) except -1
    cdef int _write(self, CountRows rows) except -1
    cdef inline void _observe(self, double x) noexcept


@cython.final
cdef class Accumulator:
    cdef object _name
    cdef Calendar _calendar
    cdef ValueBySlot _by_slot
    cdef double _initial
    cdef double _value, _since, _mean, _squares, _min, _max

    cdef int _restart(self) except -1
    cdef int _write(self, name, Py_ssize_t member, CountTables whole, CountTables by_slot) except -1
    cdef inline double _mean_until(self, double now) noexcept
    cdef inline double _squares_until(self, double now, double mean) noexcept
    cdef inline int _become(self, double value) except -1
