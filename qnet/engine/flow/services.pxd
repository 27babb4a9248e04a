from qnet.engine.customers.customer cimport Customer
from qnet.engine.flow.hooks cimport Callback
from qnet.engine.core.stream cimport Stream


cdef class Service:
    cdef double on_arrival(self, Customer customer) except? -1
    cdef double afresh(self, Customer customer) except? -1


cdef class FixedService(Service):
    cdef double time


cdef class DrawnService(Service):
    cdef Stream times, resampled


cdef class ComputedService(Service):
    cdef object sim
    cdef Callback callback


cdef class ServiceByKind(Service):
    cdef object label
    cdef dict services

    cpdef Service of(self, kind)
