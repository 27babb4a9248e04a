cimport cython

from qnet.engine.core.calendar cimport Calendar
from qnet.engine.customers.lines cimport Line
from qnet.engine.counting.wait_counts cimport WaitCounts
from qnet.engine.counting.statistics cimport Accumulator


@cython.final
cdef class Queue:
    cdef object _name
    cdef Calendar _calendar
    cdef Line _line
    cdef double _capacity
    cdef readonly WaitCounts _counts


@cython.final
cdef class Resource:
    cdef object _label
    cdef Accumulator _busy, _units

    cdef double _amount(self, n) except? -1
