cimport cython

from qnet.engine.core.heap cimport Heap
from qnet.engine.core.stream cimport Stream


cdef class Ranking:
    cdef Heap heap
    cdef bint keyed
    cdef long long direction, order

    cdef int clear(self) except -1
    cdef Py_ssize_t join(self, item, double key) except -1
    cdef peek(self)
    cdef take(self)
    cdef int leave(self, Py_ssize_t handle) except -1
    cdef bint would_lead(self, double key) except -1
    cdef first_with(self, long long key)


cdef class RandomOrder(Ranking):
    cdef Stream chances
    cdef Py_ssize_t picked


cdef class ByKey(Ranking):
    cdef dict heaps, places

    @cython.locals(heap=Heap)
    cdef Py_ssize_t join(self, item, double key) except -1
    @cython.locals(heap=Heap)
    cdef int leave(self, Py_ssize_t handle) except -1
    @cython.locals(heap=Heap)
    cdef first_with(self, long long key)


@cython.final
cdef class Line:
    cdef readonly Py_ssize_t size
    cdef Ranking ranking
    cdef Py_ssize_t head, mask
    cdef void *pointers
    cdef list ring

    cdef int clear(self) except -1
    @cython.locals(handle=Py_ssize_t)
    cdef inline Py_ssize_t join(self, item, double key) except -1
    @cython.locals(offset=Py_ssize_t)
    cdef int widen(self) except -1
    cdef peek(self)
    cdef inline take(self)
    cdef int leave(self, item, Py_ssize_t handle) except -1
    cdef bint would_lead(self, double key) except -1
    cdef first_with(self, long long key)
    cdef list in_order(self)
    @cython.locals(offset=Py_ssize_t)
    cdef list contents(self)
