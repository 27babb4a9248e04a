from qnet.engine.core.calendar cimport Calendar


cdef class SimulationBase:
    cdef readonly Calendar _calendar
    cdef dict _tallies, _accumulators
