cimport cython

from qnet.engine.core.slots cimport Slots
from qnet.engine.counting.use_counts cimport DutyCounts, UseCounts
from qnet.engine.core.calendar cimport Calendar
from qnet.engine.counting.count_rows cimport CountRows, CountTables
from qnet.engine.counting.meters cimport SojournMeter
from qnet.engine.counting.statistics cimport Accumulator, Tally
from qnet.engine.counting.wait_counts cimport WaitCounts
from qnet.engine.customers.queue_and_resource cimport Queue, Resource
from qnet.engine.flow.base_station cimport BaseStation
from qnet.engine.flow.movement cimport Traffic


@cython.final
cdef class Counters:
    cdef Traffic traffic
    cdef Calendar calendar
    cdef list stations, sinks, joins, duties, uses
    cdef readonly dict tallies, accumulators, queues, resources
    cdef CountRows totals_by_slot
    cdef long long entered_before, completed_before, dropped_before, merged_before, entered_at_edge

    cpdef double window(self) noexcept
    @cython.locals(queue=Queue)
    cdef list wait_counts(self)
    @cython.locals(resource=Resource)
    cdef list all_accumulators(self)
    @cython.locals(
        station=BaseStation, counts=WaitCounts, meter=SojournMeter, tally=Tally, accumulator=Accumulator,
        duty=DutyCounts, use=UseCounts,
    )
    cdef int restart(self) except -1
    @cython.locals(station=BaseStation, counts=WaitCounts, accumulator=Accumulator, duty=DutyCounts, use=UseCounts)
    cdef int close_slot(self, long long slot) except -1
    @cython.locals(member=Py_ssize_t, station=BaseStation, meter=SojournMeter, counts=WaitCounts, duty=DutyCounts, use=UseCounts)
    cpdef write(self, CountTables whole, CountTables by_slot, bint is_last)
    cdef int write_totals(self, CountRows rows) except -1
    @cython.locals(
        member=Py_ssize_t, tally=Tally, accumulator=Accumulator, queue=Queue, resource=Resource
    )
    cdef int write_users_own(self, CountTables whole, CountTables by_slot) except -1
    cdef bint has_begun(self, Slots slots) except -1
