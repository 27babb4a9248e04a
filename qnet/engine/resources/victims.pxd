cimport cython

from qnet.engine.channels.channel cimport Channel
from qnet.engine.channels.channel_set cimport Channels
from qnet.engine.stations.station cimport Station


@cython.final
cdef class Victims:
    cdef Station station
    cdef int rule

    cdef bint can_take(self, Channels channels, Channel channel, double priority) except -1
    @cython.locals(channel=Channel, reach=double, as_urgent="long long")
    cdef double within_reach(self, Channels channels, double priority) except? -1
    @cython.locals(channel=Channel, worst=Channel, order=tuple, worst_order=tuple)
    cdef int make_room(self, Channels channels, long long wanted, double priority) except -1
