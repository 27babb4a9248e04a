cimport cython

from qnet.engine.counting.wait_counts cimport WaitCounts
from qnet.engine.customers.customer cimport Customer
from qnet.engine.customers.kinds cimport Kind
from qnet.engine.customers.lines cimport Line
from qnet.engine.flow.movement cimport Node


cdef class Assembly(Node):
    cdef object name
    cdef dict parts, lines
    cdef Kind becomes
    cdef public Node route
    cdef readonly WaitCounts counts

    @cython.locals(line=Line, product=Customer)
    cdef Node receive(self, Customer customer)
    @cython.locals(line=Line, part=Customer, product=Customer, began=double, arrived=double)
    cdef Customer assemble(self)
    cdef int refuse(self, Customer customer) except -1
