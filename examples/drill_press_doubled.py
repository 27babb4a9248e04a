"""How many more parts does the drill press finish in 20 minutes if they come twice as fast?

The question is from Kelton, Sadowski and Sturrock's Simulation with Arena, whose five replications
leave it open. The distributions are assumed; the first part is there at time 0.
"""

import sys
import warnings

import qnet


def drill_press(mean_gap: float) -> qnet.Network:
    net = qnet.Network()
    net.add_source("first part", times=[0])
    net.add_source("parts", interarrival=qnet.Exponential(mean=mean_gap))
    net.add_station("drill", service=qnet.Triangular(1, 3, 6))
    net.route("first part", "drill")
    net.route("parts", "drill")
    return net


if __name__ == "__main__":
    # The press cannot keep up with twice the parts, but only 20 minutes are asked about.
    warnings.simplefilter("ignore", qnet.UnstableWarning)
    presses = {"original": drill_press(5), "doubled": drill_press(2.5)}
    for replications in (5, 500):
        run = {"until": 20, "replications": replications, "seed": 1}
        output = qnet.compare(presses, metric=lambda r: r["drill"].served, maximize=True, **run)
        gain = output.difference("doubled", "original")
        print(f"{replications} replications: {gain} more parts (known: 1.24)")
    print(f"\n{output}")
    for path in sys.argv[1:]:
        ax = qnet.plot.comparison(output)
        ax.set_title("parts finished")
        ax.figure.savefig(path, dpi=150)
