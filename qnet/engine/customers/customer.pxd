cimport cython

from qnet.engine.core.calendar cimport Actor
from qnet.engine.customers.kinds cimport Kind


@cython.final
cdef class Extras:
    cdef object step, brought, service, forked, cycle, branch, blocked_by, units_asked_by
    cdef list followers, holds
    cdef long long units, next_units
    cdef Actor patience, timeout, opening
    cdef double remaining, key, backlog
    cdef bint sent_away
    cdef long long first_start
    cdef tuple former_visit

    cdef int _clear(self) except -1


@cython.final
cdef class Customer:
    cdef Kind _kind
    cdef dict _attributes
    cdef Extras _extras
    cdef long long _id, _row
    cdef double _priority, _visit_priority, _created, _entered, _arrived, _wait, _service
    cdef int _state, _outcome, _channel, _visit_kind, _line_handle, _station

    cdef int _clear(self) except -1
    cdef inline int _begin(self, long long number, Kind kind, double priority, double now) except -1
    cdef Extras _more(self)
    @cython.locals(twin=Customer)
    cdef Customer _twin(self)
    cdef inline bint _is_piece(self) noexcept
    cdef inline bint _brought_service(self) noexcept
    cdef int _become(self, Kind kind) except -1
    cdef Kind _known_kind(self)
    cdef inline _former(self)


@cython.locals(customer=Customer)
cdef Customer blank_customer()
cdef list members_of(Customer leader)
