"""The customer, its kind, the lines that it waits in and its records."""
