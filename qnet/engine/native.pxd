cdef extern from *:
    """
    #if defined(__GNUC__)
    #define qnet_fetch(address) __builtin_prefetch(address)
    #define qnet_lowest_bit(bits) __builtin_ctzll(bits)
    #else
    #define qnet_fetch(address) ((void)0)
    static int qnet_lowest_bit(long long bits) {
        int position = 0;
        while (!(bits >> position & 1)) position++;
        return position;
    }
    #endif
    #define qnet_prefetch(values, index) qnet_fetch((values).data + 8 * (index))
    #define qnet_is_unshared(items, index) (Py_REFCNT(PyList_GET_ITEM(items, index)) == 1)
    static inline PyObject *qnet_swap(PyObject *items, Py_ssize_t index, PyObject *item) {
        assert(0 <= index && index < PyList_GET_SIZE(items));
        PyObject *former = PyList_GET_ITEM(items, index);
        Py_INCREF(item);
        PyList_SET_ITEM(items, index, item);
        return former;
    }
    """
    bint likely(bint condition)
    bint unlikely(bint condition)
    int lowest_bit "qnet_lowest_bit" (long long bits)
    object swap "qnet_swap" (list items, Py_ssize_t index, object item)
    bint is_unshared "qnet_is_unshared" (list items, Py_ssize_t index)
    void prefetch "qnet_prefetch" (const double[::1] values, Py_ssize_t index)
