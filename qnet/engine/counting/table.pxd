cimport cython


@cython.final
cdef class Table:
    cdef Py_ssize_t width, rows
    cdef double[::1] cells

    @cython.locals(cells="double[::1]")
    cdef Py_ssize_t add_row(self) except -1
    cdef void put(self, Py_ssize_t row, int column, double value) noexcept
