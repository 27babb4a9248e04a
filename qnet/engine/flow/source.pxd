cimport cython

from qnet.engine.core.calendar cimport Actor, Calendar
from qnet.engine.customers.customer cimport Customer
from qnet.engine.flow.hooks cimport Callback
from qnet.engine.customers.kinds cimport Kind
from qnet.engine.core.stream cimport Stream
from qnet.engine.core.stepped_rate cimport SteppedRate
from qnet.engine.flow.movement cimport Node, Traffic


@cython.final
cdef class CustomerValues:
    cdef Stream priorities
    cdef dict constants, drawn
    cdef Node cycle_at

    @cython.locals(stream=Stream)
    cdef bint has_next(self) except -1
    @cython.locals(stream=Stream)
    cdef int give(self, Customer customer) except -1


@cython.final
cdef class Thinning:
    cdef Callback callback
    cdef double max_rate
    cdef Stream chances

    @cython.locals(rate=double)
    cdef bint keeps(self, double now) except -1


cdef class Source(Actor):
    cdef Traffic traffic
    cdef Calendar calendar
    cdef Kind kind
    cdef public double priority
    cdef public CustomerValues values
    cdef Node route
    cdef Stream times
    cdef bint absolute
    cdef double limit, remaining, upcoming_backlog
    cdef public bint has_backlog
    cdef public Stream batches
    cdef public Thinning thinning
    cdef public SteppedRate stepped_rate

    @cython.locals(more=bint)
    cdef inline int schedule_next(self) except -1
    cdef inline bint has_values_left(self) except -1
    cdef inline double batch_size(self) except -1
    @cython.locals(to_come=double)
    cdef int send_batch(self) except -1
    @cython.locals(more=bint)
    cdef inline bint send_in(self, bint is_last) except -1
