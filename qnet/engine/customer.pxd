cimport cython

from qnet.engine.calendar cimport Calendar


@cython.final
cdef class Customer:
    cdef Calendar _calendar
    cdef object _kind
    cdef dict _attributes
    cdef tuple _former_visit
    cdef long long _id, _row, _channel
    cdef double _priority, _created, _entered, _arrived, _wait, _service
    cdef int _state

    cdef int _begin(self, Calendar calendar, long long number, kind, double priority) except -1
