cimport cython

from qnet.engine.channels cimport Channel, Channels, Server
from qnet.engine.customer cimport Customer
from qnet.engine.hooks cimport Hook, ServiceFunction
from qnet.engine.lines cimport Line
from qnet.engine.recorder cimport Recorder
from qnet.engine.routing cimport Route
from qnet.engine.statistics cimport Level, QueueMeter
from qnet.engine.stream cimport Stream
from qnet.engine.traffic cimport Node


cdef class Station(Server):
    cdef readonly object name
    cdef Py_ssize_t index
    cdef readonly Line line
    cdef double capacity
    cdef Recorder recorder
    cdef readonly Channels channels
    cdef public Route route
    cdef public Stream services
    cdef public ServiceFunction service_function
    cdef public Hook customer_arriving, service_starting, customer_leaving, customer_lost
    cdef readonly QueueMeter meter
    cdef readonly Level busy
    cdef readonly long long served
    cdef readonly double total_stay

    cpdef int arrive(self, Customer customer, double service) except -1
    cpdef require_service(self)
    cdef int admit(self, Customer customer, double service) except -1
    cdef Node turn_away(self, Customer customer)
    cdef int start(self, Channel channel, Customer customer) except -1
    @cython.locals(node=Node)
    cdef int send_on(self, Customer customer) except -1
    cdef Node choose_next(self, Customer customer)
    cdef bint will_resume(self) except -1
