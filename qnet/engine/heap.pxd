cimport cython


@cython.final
cdef class Heap:
    cdef readonly Py_ssize_t size
    cdef double[::1] keys
    cdef long long[::1] orders, handles, positions
    cdef list items

    cdef inline Py_ssize_t push(self, double key, long long order, item) except -1
    cdef inline pop(self)
    cdef inline at(self, Py_ssize_t position)
    @cython.locals(position=Py_ssize_t)
    cdef list contents(self)
    cdef inline remove(self, Py_ssize_t handle)
    cdef inline Py_ssize_t replace_top(self, double key, long long order, item) except -1
    @cython.locals(child=Py_ssize_t)
    cdef inline Py_ssize_t sink(self, Py_ssize_t hole) noexcept
    @cython.locals(parent=Py_ssize_t)
    cdef inline void rise(self, Py_ssize_t hole, double key, long long order, Py_ssize_t handle) noexcept
    cdef inline void put(self, Py_ssize_t position, double key, long long order, Py_ssize_t handle) noexcept
    @cython.locals(keys="double[::1]", orders="long long[::1]", handles="long long[::1]", positions="long long[::1]")
    cdef int grow(self) except -1
