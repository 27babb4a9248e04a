cimport cython

from qnet.engine.channels.channel cimport Channel
from qnet.engine.core.calendar cimport Actor
from qnet.engine.counting.count_rows cimport CountRows
from qnet.engine.customers.customer cimport Customer
from qnet.engine.flow.per_customer cimport PerCustomer
from qnet.engine.resources.allocation cimport Allocation, ChannelUse
from qnet.engine.resources.allocator cimport Allocator
from qnet.engine.resources.changeovers cimport Changeovers
from qnet.engine.resources.victims cimport Victims
from qnet.engine.stations.extensions cimport Resources
from qnet.engine.stations.station cimport Station


cdef class Opening(Actor):
    cdef StationResources resources
    cdef double arrived

    cdef int begin(self, StationResources resources, Customer customer) except -1
    @cython.locals(skill=ChannelUse, time=double)
    cdef int schedule_next(self) except -1


cdef class StationResources(Resources):
    cdef Station station
    cdef Allocator allocator
    cdef list skills, needs
    cdef ChannelUse chosen_skill
    cdef bint opens_later
    cdef double most_units
    cdef public PerCustomer units, wrap_up
    cdef public Victims victims
    cdef public Changeovers changeovers
    cdef public list hold_until
    cdef public bint same_kind

    cdef ChannelUse skill_for(self, long long units, double priority, double arrived)
    @cython.locals(need=ChannelUse, skill=ChannelUse)
    cdef ChannelUse skill_within_reach(
        self, long long units, Victims victims, double priority, double arrived
    )
    cdef inline bint has_enough(
        self, ChannelUse use, long long units, Victims victims, double priority
    ) except -1
    cdef bint consider(self, Customer customer) except -1
    @cython.locals(skill=ChannelUse, channel=Channel, customer=Customer)
    cdef bint choose_same_kind(self) except -1
    cdef bint choose_long_waiting(self, Customer first) except -1
    @cython.locals(need=ChannelUse, channel=Channel, last=Channel, allocation=Allocation, time=double)
    cdef Channel take(self, Customer customer, ChannelUse skill)
    @cython.locals(member=Customer)
    cdef double start_work(self, Channel channel, Customer customer, double time) except? -1
    @cython.locals(customer=Customer, need=ChannelUse)
    cdef int end_work(self, Channel channel, list members) except -1
    @cython.locals(opening=Opening)
    cdef int note_waiting(self, Customer customer) except -1
    @cython.locals(skill=ChannelUse, channel=Channel)
    cdef list own_channels(self)
    @cython.locals(each=Channel)
    cdef list channels_with_visits(self)
    @cython.locals(channel=Channel)
    cdef int add_open_work(self, CountRows rows) except -1
    @cython.locals(skill=ChannelUse, need=ChannelUse, free=double, count=double)
    cdef double free_channels(self) except? -1
    @cython.locals(skill=ChannelUse, need=ChannelUse, working=double)
    cdef double working_channels(self) except? -1
