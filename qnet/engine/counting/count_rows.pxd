cimport cython


@cython.final
cdef class CountRows:
    cdef long long last_key, last_slot
    cdef Py_ssize_t last_start, rows, width, start, column, places, room
    cdef int shift
    cdef bint is_new, has_marks
    cdef double[::1] cells
    cdef int[::1] starts
    cdef double[::1] marks
    cdef object key
    cdef list names

    @cython.locals(cell=Py_ssize_t, place=Py_ssize_t, column=Py_ssize_t)
    cdef int clear(self) except -1
    cpdef int add_row(self) except -1
    cdef inline Py_ssize_t row_of(self, long long key, long long slot) except -1
    cdef inline void add_at(self, Py_ssize_t row, Py_ssize_t column, double amount) noexcept
    cdef inline void put_at(self, Py_ssize_t row, Py_ssize_t column, double value) noexcept
    cdef inline double count_at(self, Py_ssize_t row, Py_ssize_t column) noexcept
    cdef int find(self, long long key, long long slot) except -1
    cdef inline int add(self, name, double amount) except -1
    cdef inline int put(self, name, double value) except -1
    cdef inline int keep_highest(self, name, double value) except -1
    cdef inline int keep_lowest(self, name, double value) except -1
    cdef int add_total(self, name, double total) except -1
    cdef inline Py_ssize_t next_cell(self, name) except -1
    cdef int add_column(self, name) except -1
    @cython.locals(cells="double[::1]")
    cdef int make_room(self, Py_ssize_t needed) except -1
    @cython.locals(mixed="long long", place=Py_ssize_t, start=Py_ssize_t)
    cdef inline Py_ssize_t place_of(self, long long key, long long slot) noexcept
    cdef int add_keyed_row(self, Py_ssize_t place, long long key, long long slot) except -1
    @cython.locals(row=Py_ssize_t, start=Py_ssize_t, key="long long", slot="long long")
    cdef int widen_index(self) except -1
    @cython.locals(number=Py_ssize_t, start=Py_ssize_t, column=Py_ssize_t, key="long long")
    cdef int add_rows(self, CountRows other, long long slot, double sign) except -1


@cython.final
cdef class CountTables:
    cdef readonly dict tables
    cdef dict drafts
    cdef public long long run

    cdef CountRows table(self, name)
    cdef CountRows new_row(self, name, Py_ssize_t member)
    @cython.locals(rows=CountRows, cells=Py_ssize_t)
    cpdef Py_ssize_t size(self) except -1
    @cython.locals(rows=CountRows)
    cpdef clear(self)
    @cython.locals(row=Py_ssize_t, column=Py_ssize_t, start=Py_ssize_t)
    cdef copy(self, name, Py_ssize_t member, CountRows source)
    cdef CountRows draft(self, name, tuple columns)
    @cython.locals(rows=CountRows)
    cdef int keep_draft(self, name, Py_ssize_t member) except -1
