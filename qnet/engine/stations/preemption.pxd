cimport cython

from qnet.engine.channels.channel cimport Channel
from qnet.engine.channels.channel_set cimport Channels
from qnet.engine.core.heap cimport Heap


@cython.final
cdef class Preemption:
    cdef Channels channels
    cdef int rule
    cdef Heap serving

    cdef int add(self, Channel channel, double priority) except -1
    cdef int remove(self, Channel channel) except -1
    @cython.locals(channel=Channel)
    cdef Channel victim(self, double priority)
    @cython.locals(position=Py_ssize_t, count=Py_ssize_t)
    cdef Py_ssize_t as_urgent(self, double priority) noexcept
    @cython.locals(channel=Channel, worst=Channel)
    cdef Channel worst_not_held(self)
