from qnet.engine.heap cimport Heap


cdef class Line:
    cdef readonly Py_ssize_t size

    cdef int join(self, item, double priority) except -1
    cdef take(self)


cdef class FifoLine(Line):
    cdef list ring
    cdef Py_ssize_t head


cdef class LifoLine(Line):
    cdef list stack


cdef class PriorityLine(Line):
    cdef Heap heap
    cdef long long joined
