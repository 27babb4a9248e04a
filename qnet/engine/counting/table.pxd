cimport cython


@cython.final
cdef class Table:
    cdef Py_ssize_t width, rows
    cdef double[::1] cells
    cdef object buffer

    @cython.locals(used=Py_ssize_t, cell=Py_ssize_t)
    cdef Py_ssize_t add_row(self) except -1
    cdef void put(self, Py_ssize_t row, int column, double value) noexcept
