"""Customers who have left, kept because using one again is far cheaper than making one."""

from typing import cast

from qnet.engine.core.native import is_unshared, pointers_of, swap
from qnet.engine.customers.customer import Customer, blank_customer

FREE_LIST_SIZE = 64


class FreeList:
    def __init__(self) -> None:
        self.customers: list[Customer | None] = [None] * FREE_LIST_SIZE
        self.pointers = pointers_of(self.customers)
        self.count = 0

    def keep(self, customer: Customer) -> None:
        """Not one with attributes, which the user may expect to be freed."""
        if self.count < FREE_LIST_SIZE and customer._attributes is None:
            swap(self.pointers, self.count, customer)
            self.count += 1

    def take(self) -> Customer:
        """A blank customer: the last one kept, unless something still refers to it."""
        if self.count > 0:
            self.count -= 1
            unshared = is_unshared(self.pointers, self.count)
            customer = cast(Customer, swap(self.pointers, self.count, None))
            if unshared:
                if customer._attributes is not None or customer._extras is not None:
                    clear_for_reuse(customer)
                return customer
        return blank_customer()


def clear_for_reuse(customer: Customer) -> None:
    """Where one customer held channels the next will too, so it keeps the room for that."""
    extras = customer._extras
    customer._clear()
    if extras is not None and (holds := extras.holds) is not None:
        extras._clear()
        customer._extras, extras.holds = extras, holds
