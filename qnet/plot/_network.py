"""The picture of a network, in as much detail as stays legible."""

from typing import TYPE_CHECKING

import networkx as nx

from qnet.errors import ModelError
from qnet.model.from_graph import read_model
from qnet.plot._axes import plot_function
from qnet.plot._results import require_result_of
from qnet.results.result import Result

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@plot_function
def network(net: nx.DiGraph, result: Result | None = None, *, ax: "Axes | None" = None) -> "Axes":
    """Draw a network, flowing from left to right.

    With a `result` of it, stations are coloured by utilisation and show LQ and WQ. A large
    network is drawn with names only, and a very large one as a dot per station.
    """
    model = read_model(net)
    if not model.roles:
        raise ModelError("the network is empty, so there is nothing to draw")
    if result is not None:
        require_result_of(model, result)

    # These import matplotlib, which `import qnet` must not.
    from qnet.plot._diagram import drawing, layout, links, overview, scene

    routes = links.links_of(model)
    for detail in scene.details_for(model, routes):
        content = scene.describe(model, routes, result, detail)
        if (picture := layout.arrange(content)) is not None:
            return drawing.draw(content, picture, ax)
    return overview.draw(model, routes, result, ax)
