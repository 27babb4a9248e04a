cimport cython

cdef long long LAST_ORDER


@cython.final
cdef class Heap:
    cdef readonly Py_ssize_t size
    cdef Py_ssize_t width, room
    cdef void *pointers
    cdef double[::1] keys
    cdef long long[::1] orders
    cdef int[::1] winners, handles, positions
    cdef list items

    cdef int clear(self) except -1
    cdef inline Py_ssize_t push(self, double key, long long order, item) except -1
    cdef inline Py_ssize_t claim(self) except -1
    cdef inline int replace(self, Py_ssize_t handle, double key, long long order, item) except -1
    cdef inline int remove(self, Py_ssize_t handle) except -1
    cdef inline pop(self)
    cdef inline top(self)
    cdef inline Py_ssize_t top_handle(self) noexcept
    cdef inline double top_key(self) noexcept
    cdef inline long long top_order(self) noexcept
    cdef inline Py_ssize_t handle_at(self, Py_ssize_t position) noexcept
    cdef inline item_of(self, Py_ssize_t handle)
    cdef inline double key_of(self, Py_ssize_t handle) noexcept
    cdef inline long long order_of(self, Py_ssize_t handle) noexcept
    cdef void rekey(self, Py_ssize_t handle, double key) noexcept
    @cython.locals(position=Py_ssize_t)
    cdef list in_order(self)
    @cython.locals(position=Py_ssize_t)
    cdef list contents(self)
    @cython.locals(node=Py_ssize_t, rival=Py_ssize_t, loses=Py_ssize_t)
    cdef inline void replay(self, Py_ssize_t winner, double key) noexcept
    @cython.locals(level=Py_ssize_t, offset=Py_ssize_t, handle=Py_ssize_t)
    cdef int widen(self) except -1
    @cython.locals(
        keys="double[::1]", orders="long long[::1]",
        winners="int[::1]", handles="int[::1]", positions="int[::1]",
    )
    cdef int make_room(self, Py_ssize_t room) except -1


cdef Heap NO_HEAP
