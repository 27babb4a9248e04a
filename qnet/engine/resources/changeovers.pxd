cimport cython

from qnet.engine.channels.channel cimport Channel
from qnet.engine.channels.channel_set cimport Channels
from qnet.engine.core.stream cimport Stream


@cython.final
cdef class Changeovers:
    cdef dict times, known
    cdef list kinds

    cdef Stream stream(self, long long before, long long kind)
    cdef double time(self, Channel channel, long long kind) except? -1
    @cython.locals(channel=Channel, best=Channel)
    cdef Channel take_best(self, Channels channels, long long kind)
