cimport cython

from qnet.engine.core.calendar cimport Actor, Calendar
from qnet.engine.channels.channel cimport Channel, ChannelStation
from qnet.engine.customers.customer cimport Customer
from qnet.engine.core.heap cimport Heap
from qnet.engine.counting.meters cimport Duty
from qnet.engine.customers.recorder cimport Recorder
from qnet.engine.flow.base_station cimport EntryControl


cdef class Settler:
    cdef int settle(self) except -1


cdef class Channels(Actor):
    cdef bint is_shared, preempts, has_shifts
    cdef ChannelStation station
    cdef public EntryControl entry_control
    cdef long long idle_bits, first_unmade
    cdef void *pointers
    cdef Heap other_idle
    cdef readonly double peak
    cdef Calendar calendar
    cdef readonly Duty duty
    cdef long long endless_outages, blocked, held
    cdef public long long pool
    cdef public int preempt_rule
    cdef public Settler settler
    cdef double peak_to_come
    cdef Py_ssize_t index
    cdef Recorder recorder
    cdef list first_few, stations, busy_clocks
    cdef dict made

    cdef int add_station(self, ChannelStation station) except -1
    cdef inline bint has_free(self) noexcept
    cdef inline bint can_make(self) noexcept
    @cython.locals(free=double, bits="long long")
    cdef double free_count(self) except? -1
    @cython.locals(bits="long long", found=list)
    cdef list free_ones(self)
    cdef double working_count(self) noexcept
    cdef int note_stopped_while_busy(self, Channel channel, bint is_so) except -1
    @cython.locals(channel=Channel)
    cdef inline Channel take_free(self)
    @cython.locals(channel=Channel)
    cdef Channel make(self, long long number)
    @cython.locals(outage=Py_ssize_t)
    cpdef Channel numbered(self, long long number)
    @cython.locals(number="long long")
    cdef int make_all(self, long long count) except -1
    cdef list in_order(self)
    cdef inline int mark_idle(self, Channel channel) except -1
    cdef int push_idle(self, Channel channel) except -1
    cdef inline int unmark_idle(self, Channel channel) except -1
    cdef inline int vacate(self, Channel channel) except -1
    cdef inline int offer(self, Channel channel) except -1
    cdef inline bint start_next(self, Channel channel) except -1
    @cython.locals(station=ChannelStation, best_station=ChannelStation, best=Customer)
    cdef ChannelStation next_station(self)
    cpdef settle(self)
    cdef int settle_soon(self) except -1
    @cython.locals(station=ChannelStation)
    cdef int follow_up(self) except -1
    cdef int interrupt(self, Channel channel, int rule) except -1
    cpdef int hold(self, Channel channel, bint endless) except -1
    cpdef int release(self, Channel channel, bint endless) except -1
    cdef int set_duty(self, Channel channel, bint on) except -1
    cdef int count_stop(self, Channel channel, int step) except -1
    @cython.locals(channel=Channel)
    cdef bint any_will_return(self) except -1


cdef bint goes_before(Customer customer, Customer other) noexcept
