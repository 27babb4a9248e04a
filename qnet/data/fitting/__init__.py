"""A distribution from a sample."""

# Pickles of earlier releases look for these here.
from qnet.data.fitting.best_fit import Fit, fit

__all__ = ["Fit", "fit"]
