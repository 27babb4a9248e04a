cimport cython

from qnet.engine.counting.targets cimport Targets
from qnet.engine.flow.per_customer cimport PerCustomer
from qnet.engine.flow.station_counts cimport CountedStation
from qnet.engine.customers.customer cimport Customer, Extras
from qnet.engine.flow.hooks cimport Hook
from qnet.engine.counting.meters cimport Duty
from qnet.engine.customers.recorder cimport Recorder
from qnet.engine.flow.retrials cimport Retrials
from qnet.engine.flow.services cimport Service
from qnet.engine.core.stream cimport Stream
from qnet.engine.flow.movement cimport Node, Traffic


cdef class EntryControl:
    cdef int reopen(self) except -1
    cdef bint holds_any(self, BaseStation station) except -1


cdef class BaseStation(CountedStation):
    cdef public Node route
    cdef public Hook customer_leaving, service_starting, customer_arriving
    cdef Recorder recorder
    cdef Stream times
    cdef bint draws_times, times_on_arrival
    cdef public bint has_rules
    cdef long long reserved, expected
    cdef public EntryControl entry_control
    cdef readonly object name
    cdef Py_ssize_t index
    cdef readonly Service service
    cdef public Hook customer_lost
    cdef public Retrials retrials
    cdef public dict priorities
    cdef public PerCustomer queue_key

    cdef int init_station(
        self, name, Py_ssize_t index, Traffic traffic, Targets targets, Duty duty, Recorder recorder
    ) except -1
    cpdef set_service(self, Service service)
    cdef int place(self, Customer customer, bint assured) except -1
    cdef bint can_start(self, Customer customer) except -1
    cdef bint has_place(self) except -1
    cdef bint is_full(self) except -1
    cdef bint would_take(self, Customer customer) except -1
    cpdef double free_channels(self) except? -1
    cdef double working_channels(self) except? -1
    cdef double queue_length(self) except? -1
    cpdef list queued(self)
    cpdef reprioritize(self, Customer customer)
    cdef int unpack(self, Customer customer, Extras extras) except -1
    cdef int apply_rules(self, Customer customer) except -1
    cdef double priority_of(self, Customer customer) except? -1
    cdef bint will_resume(self) except -1
    @cython.locals(was_served=bint)
    cdef Node receive(self, Customer customer)
    cdef int refuse_unblockable(self, Customer customer) except -1
    cpdef int arrive(self, Customer customer, double service) except -1
    cdef inline int admit(self, Customer customer, bint assured) except -1
    cdef inline Service service_of(self, Customer customer)
    cdef inline int settle_service(self, Customer customer) except -1
    cdef inline int end_wait(self, Customer customer) except -1
    cdef inline int end_service(self, Customer customer) except -1
    cdef inline int close_visit(self, Customer customer, int outcome, double worked) except -1
    cdef int refuse(self, Customer customer, int outcome) except -1
    @cython.locals(node=Node)
    cdef Node give_up(self, Customer customer)
    cdef inline Node next_node(self, Customer customer)
    @cython.locals(node=Node)
    cdef inline int send_on(self, Customer customer) except -1
