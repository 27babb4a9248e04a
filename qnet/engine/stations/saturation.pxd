cimport cython

from qnet.engine.customers.customer cimport Customer
from qnet.engine.flow.base_station cimport BaseStation, EntryControl
from qnet.engine.flow.source cimport Source


cdef class SaturatedSource(Source):
    cdef BaseStation station
    cdef list rivals
    cdef Customer upcoming

    cdef bint has_more(self) except -1
    cdef int look_soon(self) except -1
    @cython.locals(source=SaturatedSource)
    cdef int _fire(self) except -1


cdef class Feeder(EntryControl):
    cdef list sources
    cdef EntryControl blocked

    @cython.locals(source=SaturatedSource)
    cdef int reopen(self) except -1
    @cython.locals(source=SaturatedSource)
    cdef bint holds_any(self, BaseStation station) except -1
