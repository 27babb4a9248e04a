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
    #define qnet_pointers_of(items) (((PyListObject *)(items))->ob_item)
    #define qnet_item(pointers, index) (((PyObject **)(pointers))[index])
    #define qnet_item_at(pointers, index) Py_NewRef(qnet_item(pointers, index))
    #define qnet_is_unshared(pointers, index) (Py_REFCNT(qnet_item(pointers, index)) == 1)
    static inline PyObject *qnet_swap(void *pointers, Py_ssize_t index, PyObject *item) {
        PyObject *former = qnet_item(pointers, index);
        qnet_item(pointers, index) = Py_NewRef(item);
        return former;
    }
    """
    bint likely(bint condition)
    bint unlikely(bint condition)
    double log(double x)
    int lowest_bit "qnet_lowest_bit" (long long bits)
    void *pointers_of "qnet_pointers_of" (list items)
    object item_at "qnet_item_at" (void *pointers, Py_ssize_t index)
    object swap "qnet_swap" (void *pointers, Py_ssize_t index, object item)
    bint is_unshared "qnet_is_unshared" (void *pointers, Py_ssize_t index)
    void prefetch "qnet_prefetch" (const double[::1] values, Py_ssize_t index)

cdef double inf, nan  # as every module imports them from math
