from qnet.engine.core.calendar cimport Actor, Calendar


cdef class Event(Actor):
    cdef Calendar _calendar
    cdef double _time
    cdef object _function
    cdef tuple _args
