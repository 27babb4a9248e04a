cimport cython


@cython.final
cdef class Split:
    cdef object fork
    cdef Branch parent
    cdef list branches
    cdef bint has_lost

    @cython.locals(branch=Branch)
    cdef Branch renewed(self, Py_ssize_t edge)
    @cython.locals(branch=Branch, moving=Py_ssize_t)
    cdef Py_ssize_t optional_moving(self) except -1


@cython.final
cdef class Branch:
    cdef Split split
    cdef bint is_optional, is_abandoned
    cdef long long moving, left


cdef int count_in_branches(Branch branch, long long moving, long long left) except -1
cdef bint is_abandoned(Branch branch) except -1
@cython.locals(found=Split)
cdef Split optional_split(Branch branch)
