cimport cython

from qnet.engine.counting.targets cimport Targets
from qnet.engine.core.calendar cimport Calendar
from qnet.engine.counting.count_rows cimport CountRows, CountTables
from qnet.engine.counting.histogram cimport Histogram
from qnet.engine.counting.meters cimport Duty, QueueMeter
from qnet.engine.counting.state_times cimport StateTimes
from qnet.engine.counting.statistics cimport Level
from qnet.engine.counting.visit_counts cimport KindCounts, SlotCounts
from qnet.engine.customers.customer cimport Customer
from qnet.engine.flow.movement cimport Node


cdef class CountedStation(Node):
    # Those that every visit reads come last, to fill fewer cache lines.
    cdef Duty duty
    cdef Level sharing, blocked, blocked_channels, interrupted
    cdef bint counts_own_channels
    cdef long long balked, reneged
    cdef readonly Level busy
    cdef readonly QueueMeter meter
    cdef Targets targets
    cdef KindCounts by_kind
    cdef SlotCounts by_slot
    cdef Histogram histogram
    cdef StateTimes states
    cdef readonly long long present
    cdef long long served
    cdef double total_stay

    cdef int init_counts(self, Calendar calendar, Targets targets, Duty duty) except -1
    cdef bint has_open_time(self) noexcept
    cdef int forget_backlog(self, long long kind, double waited) except -1
    cdef int reset_counts(self) except -1
    cdef list customers(self)
    cdef int add_open_work(self, CountRows rows) except -1
    cdef inline int count_visit(self, Customer customer, int outcome, double worked) except -1
    cdef int count_unserved(self, long long kind, int outcome, double stay) except -1
    cdef int count_in_slots(
        self, SlotCounts counts, Customer customer, int outcome, double worked
    ) except -1
    cdef int count_work(self, long long kind, double worked) except -1
    @cython.locals(customer=Customer)
    cdef int add_open_areas(self, CountRows rows) except -1
    @cython.locals(customer=Customer)
    cdef int add_open_visits(self, CountRows rows, double sign, bint is_last) except -1
    @cython.locals(areas=CountRows)
    cdef int restart_statistics(self) except -1
    cdef int close_slot(self, SlotCounts counts) except -1
    cpdef int write_totals(self, CountRows rows) except -1
    cdef int write_times(self, CountRows rows) except -1
    cdef int write(self, Py_ssize_t member, CountTables whole, CountTables by_slot, bint is_last) except -1
    @cython.locals(customer=Customer)
    cdef int write_slots(
        self, SlotCounts counts, Py_ssize_t member, CountTables tables, bint is_last
    ) except -1
