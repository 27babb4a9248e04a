from qnet.engine.calendar cimport Calendar


cdef class Handle:
    cdef readonly Calendar _calendar
    cdef dict _tallies, _accumulators
