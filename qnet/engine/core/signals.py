"""Lets Ctrl-C into the compiled loop. That works only because this module is never compiled."""


def let_signals_in() -> None:
    """Entering any Python function handles a pending Ctrl-C and lets other threads run."""
