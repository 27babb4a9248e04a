from qnet.engine.channels.channel cimport Channel, ChannelStation
from qnet.engine.counting.count_rows cimport CountRows
from qnet.engine.customers.customer cimport Customer
from qnet.engine.flow.base_station cimport BaseStation


cdef class DepartureControl:
    cdef int detain(self, ChannelStation station, Channel channel, Customer customer) except -1
    cdef int direct_all(self, ChannelStation station, Channel channel) except -1
    cdef list visits_on(self, Channel channel)


cdef class DeadlockCheck:
    cdef int check(self, BaseStation station, long long units) except -1
    cdef int check_entry(self, BaseStation station) except -1


cdef class Resources:
    cdef ChannelStation base
    cdef Customer chosen
    cdef double chosen_rank

    cdef int attach(self, ChannelStation station) except -1
    cdef int note_choice(self, Customer customer, double rank) except -1
    cdef long long units_wanted(self, Customer customer) except -1
    cdef int note_arrival(self, Customer customer) except -1
    cdef long long units_of(self, Customer customer) except -1
    cdef bint has_room_for(self, long long units, double priority, double arrived) except -1
    cdef bint choose(self) except -1
    cdef int start_chosen(self) except -1
    cdef Channel take_for(self, Customer customer)
    cdef Channel take_surely(self, Customer customer)
    cdef double start_work(self, Channel channel, Customer customer, double time) except? -1
    cdef int end_work(self, Channel channel, list members) except -1
    cdef int after_visit(self, Channel channel) except -1
    cdef int note_waiting(self, Customer customer) except -1
    cdef int settle(self) except -1
    cdef list channels_with_visits(self)
    cdef int add_open_work(self, CountRows rows) except -1
    cdef double free_channels(self) except? -1
    cdef double working_channels(self) except? -1
    cdef bint any_will_return(self) except -1
