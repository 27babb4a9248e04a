cimport cython

from qnet.engine.calendar cimport Calendar
from qnet.engine.customer cimport Customer

cdef int VISIT_CUSTOMER, VISIT_KIND, VISIT_STATION, VISIT_CHANNEL
cdef int ARRIVED, STARTED, FINISHED, LEFT, OUTCOME
cdef int SPELL_STATION, SPELL_CHANNEL, STATE, START, END, SPELL_CUSTOMER
cdef int UNFINISHED, WAS_SERVED, WAS_LOST, BUSY, STOPPED


@cython.final
cdef class Table:
    cdef tuple columns
    cdef Py_ssize_t width, rows
    cdef double[::1] cells

    @cython.locals(cells="double[::1]")
    cdef Py_ssize_t add_row(self) except -1
    cdef void put(self, Py_ssize_t row, int column, double value) noexcept


@cython.final
cdef class Recorder:
    cdef Calendar calendar
    cdef double most_rows
    cdef readonly Table visits, spells
    cdef readonly dict kinds

    cdef Py_ssize_t add_row(self, Table table) except -1
    cdef int arrive(self, Py_ssize_t station, Customer customer) except -1
    cdef Py_ssize_t start(self, Py_ssize_t station, Customer customer) except -1
    cdef int finish(self, Customer customer, Py_ssize_t spell) except -1
    cdef int lose(self, Customer customer) except -1
    cdef int leave(self, Customer customer, int outcome) except -1
    cdef Py_ssize_t stop(self, Py_ssize_t station, long long channel) except -1
    cdef Py_ssize_t open_spell(self, Py_ssize_t station, long long channel, int state) except -1
    cdef int close_spell(self, Py_ssize_t row) except -1
