"""M/M/1 in Cimba, in its leanest form: a counter for the queue, and no object per customer."""

import cimba
import numpy as np
from cimba import inputs

ARRIVAL_RATE = 0.8


class SingleQueue(cimba.Model):
    gap: cimba.Input[float] = inputs.dist.exponential(mean=1 / ARRIVAL_RATE)
    service: cimba.Input[float] = inputs.dist.exponential(mean=1)
    line: cimba.Container
    length: cimba.Output[float]

    @cimba.process
    def source(self):  # noqa: ANN201 (Cimba compiles these, and reads their annotations)
        while True:
            cimba.hold(self.gap.next())
            self.line.put(1)

    @cimba.process
    def desk(self):  # noqa: ANN201
        while True:
            self.line.get(1)
            cimba.hold(self.service.next())

    @cimba.on_end
    def report(self):  # noqa: ANN201
        self.length = self.line.mean_level()


def single_queue(until: float) -> tuple[int, float]:
    """The expected visits, which the model does not count, and the mean wait by Little's law."""
    model, window = SingleQueue(), cimba.Window(warmup=0, duration=until)
    results = cimba.Experiment(model, replications=1, window=window, seed=1).run(workers=1)
    length = np.mean(results[model].length.values)
    return int(ARRIVAL_RATE * until), float(length) / ARRIVAL_RATE
