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
    #define qnet_is_unshared(items, index) (Py_REFCNT(*qnet_cell(items, index)) == 1)
    static inline PyObject **qnet_cell(void *items, Py_ssize_t index) {
        assert(0 <= index && index < PyList_GET_SIZE((PyObject *)items));
        return ((PyListObject *)items)->ob_item + index;
    }
    static inline PyObject *qnet_swap(void *items, Py_ssize_t index, PyObject *item) {
        PyObject **cell = qnet_cell(items, index), *former = *cell;
        *cell = Py_NewRef(item);
        return former;
    }
    #define qnet_item_at(items, index) Py_NewRef(*qnet_cell(items, index))
    """
    bint likely(bint condition)
    bint unlikely(bint condition)
    int lowest_bit "qnet_lowest_bit" (long long bits)
    object item_at "qnet_item_at" (void *items, Py_ssize_t index)
    object swap "qnet_swap" (void *items, Py_ssize_t index, object item)
    bint is_unshared "qnet_is_unshared" (void *items, Py_ssize_t index)
    void prefetch "qnet_prefetch" (const double[::1] values, Py_ssize_t index)
