"""What is public stays public, so `public_interface.txt` pins every name and signature.

After a change that is meant, write the file anew and read its diff:

    .venv/bin/python tests/test_public_interface.py
"""

import dataclasses
import enum
import functools
import inspect
import math
import re
from pathlib import Path

import pytest
from support import ROOT, run_python

import qnet

PINNED = Path(__file__).with_name("public_interface.txt")
OPERATORS = {"__contains__", "__getitem__", "__iter__", "__len__", "__setitem__"}
ONLY_RECEIVED = (qnet.Comparison, qnet.Customer, qnet.Optimum, qnet.Result, qnet.Solution)


def received():
    """One of each object that users get, by the expression that gives it."""
    net = qnet.Network()
    net.add_source("in", rate=1, kind="k")
    net.add_station("a", service=qnet.Exponential(mean=0.5))
    net.add_sink("out")
    net.route("in", "a")
    net.route("a", "out")
    solution = qnet.solve(net)
    net.nodes["a"]["channels"] = qnet.Pool("pool", 1)
    sim = qnet.Simulation(net, seed=1)
    tally, accumulator = sim.tally("t"), sim.accumulator("x")
    sim.run(10)
    result = sim.result()
    return {
        "Simulation": sim,
        "Result": result,
        "Estimate": result.W,
        "Solution": solution,
        "Comparison": qnet.compare({1: lambda sim: 1, 2: lambda sim: 2}),
        "Optimum": qnet.optimize(lambda x: lambda sim: x, {"x": [1]}, replications=2),
        "Customer": sim.customer(),
        "sim.schedule()": sim.schedule(1, print),
        "sim.tally()": tally,
        "sim.tally().stats()": tally.stats(),
        "sim.accumulator()": accumulator,
        "sim.accumulator().stats()": accumulator.stats(),
        "sim.queue()": sim.queue("q"),
        "sim.resource()": sim.resource("r"),
        "sim.resource().stats()": sim.resource("r").stats(),
        "result[station]": result["a"],
        "result[station].wait": result["a"].wait,
        "result[station].by_kind[kind]": result["a"].by_kind["k"],
        "result[sink]": result["out"],
        "result[pool]": result["pool"],
        "result.sojourn": result.sojourn,
        "result.population": result.population,
        "result.by_kind[kind]": result.by_kind["k"],
        "result.tallies[name]": result.tallies["t"],
        "result.accumulators[name]": result.accumulators["x"],
        "solution[station]": solution["a"],
        "solution[station].by_kind[kind]": solution["a"].by_kind["k"],
        "solution.by_kind[kind]": solution.by_kind["k"],
        "fit()": qnet.fit([1.0] * 10),
        "Exponential": qnet.Exponential(mean=1),
        "Uniform": qnet.Uniform(0, 1),
        "Triangular": qnet.Triangular(0, 1, 2),
        "Erlang": qnet.Erlang(2, mean=1),
        "Gamma": qnet.Gamma(mean=1, sd=1),
        "Normal": qnet.Normal(0, 1),
        "Lognormal": qnet.Lognormal(mean=1, sd=1),
        "Weibull": qnet.Weibull(1, 1),
        "HyperExponential": qnet.HyperExponential([1, 2], [1, 1]),
        "PhaseType": qnet.PhaseType([1], [[-1]]),
        "MAP": qnet.MAP([[-1]], [[1]]),
        "Discrete": qnet.Discrete([1]),
        "Empirical": qnet.Empirical([1]),
        "Trace": qnet.Trace([1]),
    }


def is_ours(kind):
    return kind.__module__.split(".")[0] == "qnet"


def signature(function, bound=False):
    found = inspect.signature(function)
    parameters = [each.replace(annotation=each.empty) for each in found.parameters.values()]
    return str(inspect.Signature(parameters[bound:]))


def constructor(kind):
    if kind in ONLY_RECEIVED or issubclass(kind, enum.Enum | BaseException):
        return ""
    for base in filter(is_ours, kind.__mro__):
        for name in ("__init__", "__new__"):
            if name in vars(base):
                return signature(getattr(base, name), bound=True)
    return ""


def members(kind, instance=None):
    """qnet's own members. Those of Python's and networkx's classes differ between versions."""
    if issubclass(kind, enum.Enum):
        return [f"{member.name} = {member.value}" for member in kind]
    found = {}
    if instance is not None:  # attributes that the class does not show
        found |= dict.fromkeys(set(dir(instance)) - set(dir(kind)))
    if dataclasses.is_dataclass(kind):
        found |= dict.fromkeys(field.name for field in dataclasses.fields(kind))
    for base in filter(is_ours, reversed(kind.__mro__)):
        found |= vars(base)
    fields = getattr(kind, "_fields", ())
    lines = [f"tuple({', '.join(fields)})"] if fields else []
    for name, member in sorted(found.items()):
        if (name[0] != "_" or name in OPERATORS) and name not in fields:
            is_method = callable(member) and name not in OPERATORS
            lines.append(name + (signature(getattr(kind, name), bound=True) if is_method else ""))
    return lines


@functools.cache
def interface():
    objects, lines = received(), []
    exported = {name: getattr(qnet, name) for name in qnet.__all__}
    exported |= {f"plot.{name}": getattr(qnet.plot, name) for name in qnet.plot.__all__}
    for name, thing in sorted(exported.items()):
        if inspect.isclass(thing):
            bases = [base.__name__ for base in thing.__mro__[1:] if is_promised(base)]
            lines.append(f"class {name}{constructor(thing)}" + "".join(f" < {b}" for b in bases))
            lines += [f"    {line}" for line in members(thing, objects.pop(name, None))]
        else:
            lines.append(name + (signature(thing) if callable(thing) else ""))
    for expression, thing in objects.items():
        lines.append(f"what {expression} gives")
        lines += [f"    {line}" for line in members(type(thing), thing)]
    return "\n".join(lines) + "\n"


def is_promised(base):
    """Whether users may rely on a class having this base."""
    others = ("DiGraph", "RuntimeError", "UserWarning", "ValueError", "float", "int", "tuple")
    return base.__name__ in (*qnet.__all__, *others)


def test_the_public_names_and_signatures_are_those_pinned():
    assert interface() == PINNED.read_text("utf-8"), __doc__


@pytest.mark.skipif(not qnet.COMPILED, reason="needs both engines")
def test_the_interpreted_engine_has_the_same_interface():
    code = "from test_public_interface import *; print(qnet.COMPILED); print(interface(), end='')"
    slow = run_python(code, PYTHONPATH=str(ROOT / "tests"), QNET_PURE_PYTHON="1")
    assert slow.stdout == "False\n" + interface()


def test_every_member_of_what_users_receive_is_in_the_manual():
    pages = [ROOT / "docs" / f"{page}.md" for page in ("reference", "statistics")]
    words = set(re.findall(r"\w+", " ".join(page.read_text("utf-8") for page in pages)))
    names = set(re.findall(r"^    ([^\W_]\w*)", interface(), re.MULTILINE))
    assert names - words - {"tuple"} == set()


def test_the_defaults_in_the_reference_are_the_real_ones():
    page = (ROOT / "docs/reference.md").read_text("utf-8")
    owners = (qnet, qnet.Simulation, qnet.Network, qnet.Result)
    written, real = {}, {}
    for name, arguments in re.findall(r"(?<![.\w])(\w+)\(([^()]*)\)`", page):
        function = next((getattr(each, name) for each in owners if hasattr(each, name)), None)
        for parameter, default in re.findall(r"(\w+)=([^,]+)", arguments) if function else ():
            written[name, parameter] = eval(default, {"math": math})
            real[name, parameter] = inspect.signature(function).parameters[parameter].default
    assert ("queue", "capacity") in written
    assert written == real


if __name__ == "__main__":
    PINNED.write_text(interface(), "utf-8")
