import ast
import collections
import graphlib
import re

import pytest
from support import ROOT, run_python

import qnet
from qnet.results import definitions
from qnet.results.figures import Figure, figures_of

# The parts of each folder, lowest first. A part imports only from its own line and those above.
LAYERS = {
    "qnet": [
        "calls errors names sizes units values collector former_modules",
        "engine distributions",
        "model",
        "results",
        "simulation",
        "experiments analytic",
        "plot data",
    ],
    "qnet.analytic": [
        "convolution distribution_facts formulas refusals",
        "number_present",
        "features queues routes",
        "totals two_moments",
        "cycles",
        "closed_networks open_networks solution",
        "solve",
    ],
    "qnet.data": ["calls dtypes", "reading fitting", "building"],
    "qnet.data.building": ["closed_periods", "logged_visits", "from_log check"],
    "qnet.data.fitting": ["families samples", "best_fit"],
    "qnet.data.reading": ["tables", "cells", "headers", "log_times rate_headers", "logs rates"],
    "qnet.engine": [
        "core",
        "counting",
        "customers",
        "flow",
        "channels",
        "stations",
        "resources",
        "counters",
        "loop unfinished",
    ],
    "qnet.model": [
        "parameters functions",
        "options",
        "specs",
        "reach",
        "gatherings",
        "edges nodes paths pools",
        "junctions resource_groups saturation sharing",
        "checks events traffic_equations",
        "visit_times",
        "workload",
        "ending from_graph sink_chances stability",
        "network",
    ],
    "qnet.experiments": [
        "options occupancy batch_means growing_queues run_warnings",
        "running",
        "build_function calling precision warmup",
        "search",
        "compare ggck optimize replicate simulate sweep",
    ],
    "qnet.experiments.running": [
        "plans progress transfer",
        "dask_backend local_processes",
        "backends",
        "workers",
        "series",
    ],
    "qnet.experiments.search": [
        "space",
        "candidate",
        "candidates",
        "confirming exploring polishing racing",
    ],
    "qnet.model.options": [
        "attributes value_specs",
        "clock declaration readers wording",
        "pool_readers source_readers station_readers station_words edge",
        "graph junctions sink source station",
        "vocabulary",
    ],
    "qnet.plot": [
        "_axes _bins _clock _colours _results _wording",
        "_labels",
        "_diagram _gantt_rows _spells",
        "_comparison _fit _gantt _network _over_time _samples _stations _sweep _time_split "
        "_timeline _warmup",
    ],
    "qnet.plot._diagram": [
        "colours links scene",
        "shapes canvas key",
        "ranking grid ordering levelling folding curves",
        "layout overview",
        "drawing",
    ],
    "qnet.results": [
        "inference lookup records rounding tables",
        "estimate",
        "counts grid sample format_1",
        "figures definitions",
        "pooling quantiles tracing",
        "figure_table metrics",
        "sample_figures",
        "reader",
        "printing",
        "summaries",
        "result comparison optimum",
    ],
    "qnet.simulation": [
        "blocks limits out_of_memory overdue",
        "inputs settings",
        "wire_channels",
        "wire_resources wire_sources wire_stations",
        "wiring",
        "replication",
        "event_layer",
        "simulation",
    ],
}
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): path
    for path in ROOT.glob("qnet/**/*.py")
    if path.stem != "__init__"
}


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("folder", LAYERS)
def test_a_layer_imports_only_those_below_it(folder):
    heights = {part: n for n, parts in enumerate(LAYERS[folder]) for part in parts.split()}

    def height(name):
        inside = name.startswith(f"{folder}.")
        part = name.removeprefix(f"{folder}.").split(".")[0]
        return heights.get(part, -1) if inside else -1

    own = {name: path for name, path in MODULES.items() if name.startswith(f"{folder}.")}
    assert [name for name in own if height(name) < 0] == []
    upward = [
        (name, used)
        for name, path in own.items()
        for used in imports(path)
        if height(used) > height(name)
    ]
    assert upward == []


def test_no_modules_import_one_another_in_a_circle():
    uses = {
        name: {each for used in imports(path) for each in (used, used.rpartition(".")[0])}
        for name, path in MODULES.items()
    }
    assert "qnet.results.summaries" in uses["qnet.results.result"]
    graphlib.TopologicalSorter(uses).prepare()  # raises a CycleError that lists the circle


def test_the_engine_knows_nothing_of_the_large_libraries():
    used = {
        name.split(".")[0] for path in ROOT.glob("qnet/engine/**/*.py") for name in imports(path)
    }
    assert "numpy" in used
    assert not used & {"networkx", "pandas", "scipy", "matplotlib", "cython"}


def test_no_two_engine_modules_define_one_name():
    # They are compiled as one module, where the later definition would replace the earlier.
    names = []
    for module in [*ROOT.glob("qnet/engine/**/*.pxd"), ROOT / "qnet/engine/core/codes.py"]:
        for node in ast.parse(module.with_suffix(".py").read_text("utf-8")).body:
            if isinstance(node, ast.FunctionDef | ast.ClassDef):
                names.append(node.name)
            elif isinstance(node, ast.Assign | ast.AnnAssign):
                parts = (part for part in ast.walk(node) if isinstance(part, ast.Name))
                names += [part.id for part in parts if isinstance(part.ctx, ast.Store)]
    assert sorted(names) == sorted(set(names))


def test_every_count_in_a_figures_formula_is_one_that_the_engine_names():
    # A count with no rows reads as 0, so a misspelt one would give a wrong figure in silence.
    declared = list(vars(definitions).values())
    figures = [each for each in declared if isinstance(each, Figure)]
    figures += [f for each in declared if isinstance(each, type) for f in figures_of(each).values()]
    asked = collections.defaultdict(float)
    for figure in figures:
        for formula in filter(None, (figure.value, figure.weight, figure.trials)):
            formula(asked)
    engine = "".join(path.read_text("utf-8") for path in ROOT.glob("qnet/engine/**/*.py"))
    named = {name for names in re.findall(r'"([a-z_ ]+)"', engine) for name in names.split()}
    assert asked.keys() - named == {"unit_area"}  # which SampleFigures works out


def test_every_path_on_the_page_about_the_architecture_exists():
    page = (ROOT / "docs/architecture.md").read_text("utf-8")
    paths = re.findall(r"`(?!build/)([\w/]+(?:/|\.py))`", page)
    folders = [ROOT, ROOT / "qnet", ROOT / "qnet/engine"]
    assert "tools/precompile.py" in paths
    assert [path for path in paths if not any((each / path).exists() for each in folders)] == []


def test_importing_qnet_leaves_the_large_libraries_alone():
    code = "import sys, qnet; print({'scipy', 'pandas', 'matplotlib'} & set(sys.modules))"
    assert run_python(code).stdout.strip() == "set()"


WORKSHOP = """
import warnings, qnet
from examples.workshop import workshop
warnings.simplefilter("always")
for seed in (1, 2):
    result = qnet.simulate(workshop(), until=3000, warmup=50, seed=seed)
print(qnet.COMPILED)
print(result.to_frame().values.tolist(), [float(x) for x in result.sojourn + result.population])
"""


@pytest.mark.skipif(not qnet.COMPILED, reason="needs both engines")
def test_the_interpreted_engine_agrees_exactly_and_says_once_that_it_is_slow():
    fast = run_python(WORKSHOP, PYTHONHASHSEED="1")
    slow = run_python(WORKSHOP, PYTHONHASHSEED="2", QNET_PURE_PYTHON="1")
    assert (fast.stdout.split()[0], slow.stdout.split()[0]) == ("True", "False")
    assert fast.stdout.split()[1:] == slow.stdout.split()[1:]
    assert (fast.stderr, slow.stderr.count("running interpreted")) == ("", 1)
