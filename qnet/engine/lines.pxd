cimport cython

from qnet.engine.heap cimport Heap
from qnet.engine.stream cimport Stream


cdef class Line:
    cdef readonly Py_ssize_t size

    cdef Py_ssize_t join(self, item, double key) except -1
    cdef peek(self)
    cdef take(self)
    cdef int leave(self, Py_ssize_t handle) except -1
    cdef list contents(self)


cdef class FifoLine(Line):
    cdef list ring
    cdef Py_ssize_t head, mask

    @cython.locals(offset=Py_ssize_t)
    cdef int widen(self) except -1


cdef class RankedLine(Line):
    cdef Heap heap
    cdef bint keyed
    cdef long long direction, order


cdef class RandomLine(RankedLine):
    cdef Stream chances
    cdef Py_ssize_t picked
