cimport cython

from qnet.engine.counting.count_rows cimport CountRows
from qnet.engine.channels.channel cimport Channel, ChannelStation
from qnet.engine.channels.channel_set cimport Channels
from qnet.engine.customers.customer cimport Customer
from qnet.engine.core.heap cimport Heap
from qnet.engine.stations.impatience cimport Balking
from qnet.engine.customers.lines cimport Line
from qnet.engine.stations.preemption cimport Preemption
from qnet.engine.core.stream cimport Stream


cdef class DepartureControl:
    cdef int detain(self, Station station, Channel channel, Customer customer) except -1
    cdef int direct_all(self, Station station, Channel channel) except -1
    cdef list visits_on(self, Channel channel)


cdef class Station(ChannelStation):
    cdef readonly Channels channels
    cdef Line line
    cdef Heap displaced
    cdef double capacity
    cdef bint by_priority
    cdef public Stream patience
    cdef public Balking balking
    cdef public Preemption preemption
    cdef DepartureControl departure_control

    cdef inline bint has_free_channel(self) noexcept
    cdef inline int queue_up(self, Customer customer, bint assured, double patience) except -1
    @cython.locals(channel=Channel)
    cdef bint start_by_force(self, Customer customer) except -1
    @cython.locals(channel=Channel)
    cdef Channel preempt(self, double priority)
    @cython.locals(channel=Channel)
    cdef int preempt_for_waiting(self) except -1
    cdef inline double key_of(self, Customer customer) noexcept
    cdef inline int dequeued(self, Customer customer) except -1
    @cython.locals(first=Customer)
    cdef bint displaced_goes_next(self) except -1
    @cython.locals(customer=Customer)
    cdef Customer next_up(self)
    @cython.locals(customer=Customer)
    cdef bint start_next(self, Channel channel) except -1
    cdef inline int start(self, Channel channel, Customer customer) except -1
    cdef int resume(self, Channel channel, Customer customer) except -1
    cdef inline int serve(self, Channel channel, Customer customer, double time) except -1
    cdef inline Customer stop_work(self, Channel channel)
    cdef int count_spell(self, Customer customer, double worked, CountRows rows) except -1
    @cython.locals(channel=Channel)
    cdef int add_open_work(self, CountRows rows) except -1
    @cython.locals(channel=Channel, customers=list)
    cdef list customers(self)
    cdef bint has_ready(self) except -1
