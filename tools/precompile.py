"""Prepares the engine for the compilers: one module, with hints that plain Python cannot hold.

`setup.py` runs this file, so it imports only the standard library. No hint changes a result.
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


def joined() -> tuple[str, str]:
    """The text of the one module, and of its `.pxd`."""
    sources = {name: _read(name, ".py") for name in _compiled_modules()}
    needs = {
        name: [each for each in _ENGINE_IMPORT.findall(source) if each in sources]
        for name, source in sources.items()
    }
    order = list(graphlib.TopologicalSorter(needs).static_order())
    modules = [name for name in order if name != "core.native"]
    hints = _Hints(set(sources))
    tree = hints.visit(ast.parse("\n".join(sources[name] for name in modules)))
    source = f"from cython import cast\n{ast.unparse(tree)}\nMODULES = {modules}\n"
    constants = "".join(f"    {name} = {value}\n" for name, value in hints.numbers().items())
    declarations = "\n".join(_ENGINE_IMPORT.sub("", _read(name, ".pxd")) for name in order)
    return source, f"cdef enum:\n{constants}\n{declarations}"


def with_usual_methods_inline(c_code: str) -> str:
    """Cython refuses `inline` on a method that overrides or is overridden, so add it in the C."""
    methods = "|".join(call.rpartition(".")[2] for call in USUALLY_STATION)
    return re.sub(rf"(?m)^static (?=int \w+\dStation_(?:{methods})\()", "static inline ", c_code)


def _compiled_modules() -> list[str]:
    paths = (path.relative_to(ENGINE).with_suffix("") for path in ENGINE.rglob("*.pxd"))
    return sorted(".".join(path.parts) for path in paths)


def _read(module: str, suffix: str) -> str:
    return (ENGINE / module.replace(".", "/")).with_suffix(suffix).read_text("utf-8")


def _parsed(expression: str) -> ast.expr:
    return ast.parse(expression, mode="eval").body


class _Hints(ast.NodeTransformer):
    def __init__(self, modules: set[str]) -> None:
        self._joined = {f"qnet.engine.{name}" for name in modules}
        self._constants: dict[str, Any] = runpy.run_path(str(ENGINE / "core/codes.py"))

    def numbers(self) -> dict[str, int]:
        """The whole-number constants, which become an enum for the C compiler to fold."""
        return {name: value for name, value in self._constants.items() if type(value) is int}

    def visit_Assign(self, node: ast.Assign) -> ast.AST | None:
        line = ast.unparse(node)
        if node.col_offset == 0 and re.fullmatch(r"[A-Z_, ]+ = ([\d_]+|range\([\d, ]+\))", line):
            exec(line, self._constants)
            return None
        return self.generic_visit(node)

    def visit_ImportFrom(self, node: ast.ImportFrom) -> ast.AST | None:
        node.names = [each for each in node.names if each.name not in {"cast", *self.numbers()}]
        return node if node.names and node.module not in self._joined else None

    def visit_Compare(self, node: ast.Compare) -> ast.AST:
        """A field that may be None is an option, and most models leave it out."""
        test = ast.unparse(self.generic_visit(node))
        if isinstance(node.left, ast.Attribute) and test.endswith((" is None", " is not None")):
            return _parsed(f"likely({test})" if test.endswith(" is None") else f"unlikely({test})")
        return node

    def visit_Call(self, node: ast.Call) -> ast.AST:
        call, function = ast.unparse(self.generic_visit(node)), ast.unparse(node.func)
        arguments = [ast.unparse(each) for each in node.args]
        if function in USUALLY_STATION:
            owner, _, method = function.rpartition(".")
            direct = f"Station.{method}(cast(Station, {owner}), {', '.join(arguments)})"
            return _parsed(f"{direct} if likely(type({owner}) is Station) else {call}")
        return node
