cimport cython

from qnet.engine.channels.channel cimport Channel
from qnet.engine.channels.channel_set cimport Channels
from qnet.engine.customers.customer cimport Customer
from qnet.engine.flow.base_station cimport BaseStation
from qnet.engine.flow.movement cimport Hold
from qnet.engine.resources.allocation cimport ChannelUse
from qnet.engine.stations.blocking cimport Departure
from qnet.engine.stations.extensions cimport DeadlockCheck
from qnet.engine.stations.station cimport Station


@cython.final
cdef class Shortage:
    cdef double spare
    cdef readonly list kept


@cython.final
cdef class Deadlocks(DeadlockCheck):
    @cython.locals(station=Station)
    cdef int report(self, tuple start, dict causes) except -1
    @cython.locals(station=Station, use=ChannelUse, shortage=Shortage, units="long long")
    cdef tuple shortages(self, tuple wait)
    @cython.locals(channel=Channel, is_held=bint, spare=double, doubtful="long long")
    cdef Shortage shortage(self, Channels channels, long long units)
    @cython.locals(hold=Hold, customer=Customer, station=Station)
    cdef list holders_waits(self, Channel channel)
    @cython.locals(departure=Departure)
    cdef list blocked_waits(self, Channel channel)
    @cython.locals(station=Station)
    cdef list wait_to_enter(self, BaseStation blocking)
    @cython.locals(station=Station, channels=Channels)
    cdef bint may_be_short(self, BaseStation candidate) except -1
