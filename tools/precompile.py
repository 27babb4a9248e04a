"""Prepares the engine for the compilers: one module, with hints that plain Python cannot hold.

No hint changes a result, so no test of the engine would notice one that had stopped applying.
Each step therefore raises `PrecompileError` if it finds nothing to rewrite.
docs/architecture.md says what the hints gain.

`setup.py` runs this file, so it imports only the standard library.
"""

import ast
import graphlib
import re
import runpy
from pathlib import Path
from typing import Any

ENGINE = Path(__file__).parent.parent / "qnet/engine"

# Calls that a subclass of Station may answer, but seldom does. With a test of the type, the C
# compiler can inline Station's own method.
USUALLY_STATION = ("self.place", "self.station.finish", "self.station.start_next")

_ENGINE_IMPORT = re.compile(
    r"^from qnet\.engine\.([\w.]+) c?import (?:\([^)]*\)|.*)$", re.MULTILINE
)
_CONSTANT = re.compile(r"[A-Z_, ]+ = (\d+|range\([\d, ]+\))")  # `A = 1`, or `A, B = range(2)`
_C_INT = range(-(2**31), 2**31)


class PrecompileError(Exception):
    """The engine's source, or Cython's output, is no longer what a step expects."""


def joined(engine: Path = ENGINE) -> tuple[str, str]:
    """The text of the one module, and of its `.pxd`."""
    order = _in_order_of_import(engine)
    modules = [name for name in order if name != "core.native"]  # its .pxd stands in for it
    tree = ast.parse("\n".join(_read(engine, name, ".py") for name in modules))

    constants = _shared_constants(engine) | _take_constants(tree)
    _drop_imports(tree, {f"qnet.engine.{name}" for name in order}, {"cast", *constants})
    _hint_that_fields_are_none(tree)
    _call_station_directly(tree)

    source = f"from cython import cast\n{ast.unparse(tree)}\nMODULES = {modules}\n"
    declarations = (_ENGINE_IMPORT.sub("", _read(engine, name, ".pxd")) for name in order)
    return source, "\n".join([_as_enum(constants), *declarations])


def with_usual_methods_inline(c_code: str) -> str:
    """Cython refuses `inline` on a method that overrides or is overridden, so add it in the C.

    Cython leaves the C alone while its source is unchanged, so it may be inline already.
    """
    for call in USUALLY_STATION:
        method = call.rpartition(".")[2]
        # Cython puts its length before a class's name, which tells 7Station from 12BatchStation.
        start = rf"(?m)^static (?:inline )?(?=int \w+_7Station_{method}\()"
        c_code, matches = re.subn(start, "static inline ", c_code)
        _require(matches, f"C function for Station.{method} to make inline")
    return c_code


def _require(found: object, what: str) -> None:
    if not found:
        raise PrecompileError(
            f"found no {what}. If it was renamed or rewritten, change tools/precompile.py too"
        )


def _read(engine: Path, module: str, suffix: str) -> str:
    return (engine / module.replace(".", "/")).with_suffix(suffix).read_text("utf-8")


def _in_order_of_import(engine: Path) -> list[str]:
    """The modules that have a `.pxd`, each after those that it imports."""
    paths = (path.relative_to(engine).with_suffix("") for path in engine.rglob("*.pxd"))
    names = sorted(".".join(path.parts) for path in paths)
    _require(names, f".pxd file in {engine}")
    imported = {name: _ENGINE_IMPORT.findall(_read(engine, name, ".py")) for name in names}
    needs = {name: [each for each in imported[name] if each in names] for name in names}
    return list(graphlib.TopologicalSorter(needs).static_order())


def _shared_constants(engine: Path) -> dict[str, int]:
    constants = _whole_numbers(runpy.run_path(str(engine / "core/codes.py")))
    _require(constants, "whole-number constant in core/codes.py")
    return constants


def _take_constants(tree: ast.Module) -> dict[str, int]:
    """Remove the modules' own whole-number constants, and return them."""
    assignments = (node for node in tree.body if isinstance(node, ast.Assign))
    taken = [node for node in assignments if _CONSTANT.fullmatch(ast.unparse(node))]
    _require(taken, "whole-number constant in the compiled modules")
    tree.body = [node for node in tree.body if node not in taken]
    values: dict[str, Any] = {}
    exec("\n".join(map(ast.unparse, taken)), values)
    return _whole_numbers(values)


def _whole_numbers(values: dict[str, Any]) -> dict[str, int]:
    return {name: value for name, value in values.items() if type(value) is int}


def _as_enum(constants: dict[str, int]) -> str:
    """The C compiler can fold the members of an enum, but not a module's variables."""
    for name, value in constants.items():
        if value not in _C_INT:
            raise PrecompileError(
                f"{name} = {value} does not fit a C int. To keep it out of the enum, write it as "
                "an expression, such as 2**40, in the module that uses it"
            )
    return "cdef enum:\n" + "".join(f"    {name} = {value}\n" for name, value in constants.items())


def _drop_imports(tree: ast.Module, modules: set[str], names: set[str]) -> None:
    """Import nothing from `modules`, and none of `names`: the one module has them all."""
    dropped = []

    class Imports(ast.NodeTransformer):
        def visit_ImportFrom(self, node: ast.ImportFrom) -> ast.AST | None:
            if node.module in modules:
                dropped.append(node)
                return None
            node.names = [each for each in node.names if each.name not in names]
            return node if node.names else None

    Imports().visit(tree)
    _require(dropped, "import of one compiled module by another")


def _hint_that_fields_are_none(tree: ast.Module) -> None:
    """A field that may be None is an option, and most models leave it out.

    `a.b is None` becomes `likely(a.b is None)`, and `a.b is not None` becomes `unlikely(...)`.
    """
    hints = {" is None": "likely", " is not None": "unlikely"}
    matched = set()

    class Tests(ast.NodeTransformer):
        def visit_Compare(self, node: ast.Compare) -> ast.AST:
            test = ast.unparse(self.generic_visit(node))
            for ending, hint in hints.items():
                if isinstance(node.left, ast.Attribute) and test.endswith(ending):
                    matched.add(ending)
                    return _parsed(f"{hint}({test})")
            return node

    Tests().visit(tree)
    for ending in hints:
        _require(ending in matched, f"test that a field{ending}")


def _call_station_directly(tree: ast.Module) -> None:
    """`a.f(x)` becomes `Station.f(a, x) if likely(type(a) is Station) else a.f(x)`."""
    matched = set()

    class Calls(ast.NodeTransformer):
        def visit_Call(self, node: ast.Call) -> ast.AST:
            call, function = ast.unparse(self.generic_visit(node)), ast.unparse(node.func)
            if function not in USUALLY_STATION:
                return node
            matched.add(function)
            owner, _, method = function.rpartition(".")
            arguments = ", ".join(map(ast.unparse, [*node.args, *node.keywords]))
            direct = f"Station.{method}(cast(Station, {owner}), {arguments})"
            return _parsed(f"{direct} if likely(type({owner}) is Station) else {call}")

    Calls().visit(tree)
    for function in USUALLY_STATION:
        _require(function in matched, f"call of {function}")


def _parsed(expression: str) -> ast.expr:
    return ast.parse(expression, mode="eval").body
