cimport cython

from qnet.engine.channels.channel cimport Channel, Occupation
from qnet.engine.channels.channel_set cimport Channels
from qnet.engine.counting.count_rows cimport CountRows
from qnet.engine.counting.use_counts cimport UseCounts
from qnet.engine.customers.customer cimport Customer
from qnet.engine.flow.movement cimport Hold
from qnet.engine.flow.per_customer cimport PerCustomer
from qnet.engine.stations.station cimport Station


@cython.final
cdef class Supply:
    cdef readonly Channels channels
    cdef UseCounts counts
    cdef public long long units, also_needed
    cdef public double speed, after, rank

    cdef int occupy(self, Channel channel, Station station, Customer customer, int phase) except -1
    @cython.locals(customer=Customer)
    cdef int enter(self, Channel channel, int phase) except -1
    cdef int leave(self, Channel channel) except -1
    cdef int give_back(self, Channel channel, bint stays_on_duty) except -1


cdef class Allocation(Occupation):
    cdef Station station
    cdef Supply supply
    cdef PerCustomer wrap_up
    cdef list own, needed, kinds, holds
    cdef int phase
    cdef double since, work_begins

    cdef int begin(self, Station station, Supply supply, PerCustomer wrap_up) except -1
    cdef inline Channel lead(self)
    cdef inline Customer customer(self)
    @cython.locals(channel=Channel)
    cdef double start_work(self, double time, long long order) except? -1
    @cython.locals(channel=Channel)
    cdef int note_kind(self) except -1
    @cython.locals(channel=Channel)
    cdef int note_work(self, int step) except -1
    @cython.locals(channel=Channel, supply=Supply)
    cdef int end_work(self, bint stays_on_duty) except -1
    @cython.locals(channel=Channel, supply=Supply)
    cdef int switch(self, int phase) except -1
    @cython.locals(each=double, kind="long long")
    cdef int count_time(self, CountRows rows) except -1
    @cython.locals(time=double)
    cdef int after_visit(self) except -1
    cdef double wrap_up_time(self, PerCustomer wrap_up) except? -1
    @cython.locals(channel=Channel)
    cdef int give_back(self, bint stays_on_duty) except -1
    cdef int break_off(self, int rule, bint stays_on_duty) except -1


cdef class ChannelHold(Hold):
    cdef Allocation allocation

    cdef int begin(self, Allocation allocation, Customer customer, list until) except -1
