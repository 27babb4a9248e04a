cimport cython

from qnet.engine.core.calendar cimport Calendar
from qnet.engine.flow.base_station cimport BaseStation
from qnet.engine.flow.movement cimport Move
from qnet.engine.stations.batch_service cimport BatchStation


@cython.final
cdef class ShortBatch:
    cdef BatchStation station
    cdef set upstream
    cdef list stations

    cdef bint is_gathering(self) except -1
    @cython.locals(station=BaseStation, move=Move)
    cdef bint cannot_fill(self, Calendar calendar) except -1
    cdef int start(self) except -1
