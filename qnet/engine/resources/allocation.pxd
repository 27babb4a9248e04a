cimport cython

from qnet.engine.core.calendar cimport Calendar
from qnet.engine.channels.channel cimport Channel, Occupation
from qnet.engine.channels.channel_set cimport Channels
from qnet.engine.counting.count_rows cimport CountRows
from qnet.engine.counting.use_counts cimport UseCounts
from qnet.engine.customers.customer cimport Customer
from qnet.engine.flow.movement cimport Hold
from qnet.engine.flow.per_customer cimport PerCustomer
from qnet.engine.stations.station cimport Station


@cython.final
cdef class ChannelUse:
    cdef readonly Channels channels
    cdef UseCounts counts
    cdef public long long units, also_needed
    cdef public double speed, after, rank
    cdef Allocation spare

    @cython.locals(found=Allocation)
    cdef inline Allocation allocation(self, Station station, PerCustomer wrap_up)
    cdef int occupy(self, Channel channel, Station station, Customer customer, int phase) except -1
    @cython.locals(customer=Customer)
    cdef int enter(self, Channel channel, int phase) except -1
    cdef int leave(self, Channel channel) except -1
    cdef int give_back(self, Channel channel, bint stays_on_duty) except -1


cdef class Allocation(Occupation):
    cdef Station station
    cdef Calendar calendar
    cdef ChannelUse use
    cdef PerCustomer wrap_up
    cdef Allocation next_spare
    cdef Channel lead, needed
    cdef list kinds, holds
    cdef long long units, kind
    cdef Py_ssize_t holds_made, holders
    cdef int phase
    cdef double since, work_begins

    cdef inline int begin(self, Channel lead, long long units, long long kind) except -1
    cdef inline Customer customer(self)
    @cython.locals(hold=ChannelHold)
    cdef int add_hold(self, Customer customer, list until) except -1
    cdef double start_work(self, double time, long long order) except? -1
    @cython.locals(channel=Channel)
    cdef inline int note_kind(self) except -1
    @cython.locals(channel=Channel)
    cdef inline int note_work(self, int step) except -1
    cdef inline int end_work(self, bint stays_on_duty) except -1
    cdef inline int switch(self, int phase) except -1
    @cython.locals(time=double, kind="long long")
    cdef inline int count_time(self, CountRows rows) except -1
    cdef inline int count_for(self, long long kind, double time, CountRows rows) except -1
    @cython.locals(time=double)
    cdef int after_visit(self) except -1
    cdef inline double wrap_up_time(self, PerCustomer wrap_up) except? -1
    cdef inline int give_back(self, bint stays_on_duty) except -1
    @cython.locals(channel=Channel)
    cdef int keep_changeover(self, double left) except -1
    cdef int break_off(self, int rule, bint stays_on_duty) except -1


cdef int set_ends(Channel channel, double end, long long order) except -1
@cython.locals(use=ChannelUse)
cdef int switch_all(Channel channel, int phase) except -1
@cython.locals(following=Channel)
cdef int give_back_all(Channel channel, bint stays_on_duty) except -1


cdef class ChannelHold(Hold):
    cdef Allocation allocation
