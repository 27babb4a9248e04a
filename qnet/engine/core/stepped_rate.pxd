cimport cython

from qnet.engine.core.stream cimport Stream

cdef double JUST_BELOW_ONE


@cython.final
cdef class SteppedRate:
    cdef double period, expected, reached, cycles, offset, scale
    cdef Stream scales
    cdef Py_ssize_t row
    cdef const double[::1] rows

    @cython.locals(time=double)
    cdef double moment_after(self, double gap) except? -1
    @cython.locals(rest=double)
    cdef int skip_cycles(self) except -1
    @cython.locals(room=double)
    cdef bint advance_scaled(self, Stream scales, double gap) except -1
