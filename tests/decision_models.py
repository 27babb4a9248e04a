"""Models that the tests of experiments share."""

from support import poisson_station

import qnet

UNIT = qnet.Uniform(0, 1)
NOISE = qnet.Normal(0, 1)


def mm1(load=0.5, service=1.0, **station):
    """At the defaults, WQ is 1, W is 2 and L is 1."""
    return poisson_station(load, service=qnet.Exponential(mean=service), **station)


def listed(*values):
    """A model that returns these values, a replication each."""
    return lambda sim: values[sim.replication]


def everything(result):
    """All that a result holds, in a form that `==` compares exactly, NaN included."""

    def plain(value):
        if isinstance(value, dict):
            return [(key, plain(each)) for key, each in value.items()]
        if isinstance(value, list):
            return [plain(each) for each in value]
        return value.tobytes() if hasattr(value, "tobytes") else value

    return plain(result._sample)
