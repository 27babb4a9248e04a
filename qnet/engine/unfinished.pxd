cimport cython

from qnet.engine.counters cimport Counters
from qnet.engine.counting.count_rows cimport CountTables
from qnet.engine.customers.customer cimport Customer
from qnet.engine.flow.base_station cimport BaseStation
from qnet.engine.flow.movement cimport Move


@cython.locals(station=BaseStation, each=Customer, customer=Customer, move=Move)
cpdef list entered_before(double time, Counters counters)
cpdef write_overdue(
    Customer customer, Py_ssize_t sink, double chance, CountTables whole, CountTables by_slot
)
