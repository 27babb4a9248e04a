"""A network from a log, and the check against it."""
