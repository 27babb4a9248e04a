"""What holds for every plot."""

import io
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import matplotlib.pyplot as plt
import pandas as pd
import pytest
from matplotlib.figure import Figure
from plot_networks import single

import qnet

PLOTS = ["ecdf", "gantt", "histogram", "network", "over_time", "stations", "time_split", "timeline"]


def plot(which, name="desk", **options):
    net = single(name)
    result = qnet.simulate(net, until=10, seed=1, record=True, every=5)
    arguments = {"network": (net, result), "stations": (result,), "timeline": (result, name)}
    arguments["gantt"] = arguments["time_split"] = (result,)
    arguments["over_time"] = (result, name)
    series = pd.Series([1, 2], name=name)
    return getattr(qnet.plot, which)(*arguments.get(which, (series,)), **options)


def test_only_the_plots_are_public():
    public = [name for name in dir(qnet.plot) if not name.startswith("_")]
    assert public == qnet.plot.__all__ == sorted([*PLOTS, "comparison", "fit", "sweep", "warmup"])


def test_importing_qnet_loads_no_heavy_library():
    code = "import sys, qnet; print({'matplotlib', 'pandas', 'scipy'} & set(sys.modules))"
    root = Path(qnet.__file__).parent.parent
    run = subprocess.run([sys.executable, "-c", code], cwd=root, capture_output=True, text=True)
    assert run.stdout.strip() == "set()"


@pytest.mark.parametrize("which", PLOTS)
def test_plot_draws_on_the_given_axes_and_touches_nothing_global(which, monkeypatch):
    monkeypatch.setattr(plt, "show", lambda: pytest.fail("show was called"))
    settings = dict(matplotlib.rcParams)
    ax = Figure().add_subplot()
    assert plot(which, ax=ax) is ax
    assert ax.has_data()
    assert plt.get_fignums() == []
    assert dict(matplotlib.rcParams) == settings


@pytest.mark.parametrize("which", PLOTS)
@pytest.mark.parametrize("name", ["$a$", "cost $5 or $6", "$\\bad$", "_x"])
def test_names_are_drawn_literally(which, name):
    picture = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        plot(which, name, ax=Figure().add_subplot()).figure.savefig(picture, format="svg")
    texts = ElementTree.fromstring(picture.getvalue()).findall(".//{*}text")
    assert name in [text.text for text in texts]


@pytest.mark.parametrize("which", PLOTS)
def test_array_of_axes_is_refused(which):
    with pytest.raises(qnet.ModelError, match="ax must be one matplotlib Axes"):
        plot(which, ax=Figure().subplots(2))


@pytest.mark.parametrize(
    "call",
    [
        lambda net: qnet.plot.network(net, net),
        lambda net: qnet.plot.stations(net),
        lambda net: qnet.plot.gantt(net),
        lambda net: qnet.plot.time_split(net),
        lambda net: qnet.plot.timeline(net, "desk"),
    ],
)
def test_network_in_place_of_a_result_is_refused_before_a_figure_opens(call):
    with pytest.raises(qnet.ModelError, match="result must be what"):
        call(single())
    assert plt.get_fignums() == []
