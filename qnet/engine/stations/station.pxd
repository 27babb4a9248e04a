cimport cython

from qnet.engine.stations.extensions cimport DeadlockCheck, DepartureControl, Resources
from qnet.engine.flow.per_customer cimport PerCustomer
from qnet.engine.customers.recorder cimport Recorder
from qnet.engine.counting.count_rows cimport CountRows
from qnet.engine.channels.channel cimport Channel, ChannelStation
from qnet.engine.channels.channel_set cimport Channels
from qnet.engine.customers.customer cimport Customer, Extras
from qnet.engine.core.heap cimport Heap
from qnet.engine.stations.impatience cimport Balking
from qnet.engine.customers.lines cimport Line
from qnet.engine.stations.preemption cimport Preemption


cdef class Station(ChannelStation):
    cdef readonly Channels channels
    cdef Line line
    cdef Heap displaced
    cdef double capacity
    cdef bint by_priority, by_kind_served
    cdef public PerCustomer patience
    cdef public Balking balking
    cdef public Preemption preemption
    cdef DepartureControl departure_control
    cdef Resources resources
    cdef public DeadlockCheck deadlocks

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
    cdef inline double patience_of(self, Customer customer) except? -1
    @cython.locals(channel=Channel)
    cdef int place_with(self, Resources resources, Customer customer, bint assured, double patience) except -1
    cdef long long units_of(self, Customer customer) except -1
    cdef bint would_lead(self, double key, double priority) except -1
    cdef bint may_pass_first(self) except -1
    cdef bint can_start_with(self, Resources resources, Customer customer) except -1
    cdef double special_key_of(self, Customer customer) noexcept
    cdef int cancel_timers(self, Extras extras) except -1
    cdef int leave_line(self, Customer customer, int outcome) except -1
    cpdef remove(self, Customer customer)
    @cython.locals(channel=Channel)
    cpdef reprioritize(self, Customer customer)
    cdef int start_chosen(self, Channel channel, Customer customer) except -1
    cdef int record_start(self, Recorder recorder, Channel channel, Customer customer) except -1
    @cython.locals(member=Customer)
    cdef int depart(self, Channel channel, list members) except -1
    cdef int free(self, Channel channel) except -1
    @cython.locals(each=Channel)
    cdef list channels_with_visits(self)
