"""Compiles the engine. Where that fails, the same files are installed to run interpreted."""

import graphlib
import os
import re
import runpy
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ENGINE = Path("qnet/engine")
# A build for finding faults: every index is checked, and AddressSanitizer watches the rest.
SANITIZED = os.environ.get("QNET_SANITIZE") == "1"
BUILD = Path("build/sanitized" if SANITIZED else "build/cython")
UNIT = BUILD / ENGINE / "_compiled.py"
IMPORT = r"^from qnet\.engine\.({}) c?import (?:\([^)]*\)|.*)$"
BORROWERS = "item_at|swap|is_unshared"
DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # annotations are for mypy; C types come from the .pxd files
    "infer_types": True,
    "auto_pickle": False,
    "boundscheck": SANITIZED,
    "nonecheck": SANITIZED,
    "wraparound": False,
    "initializedcheck": SANITIZED,
    "cdivision": not SANITIZED,
}
# Fused multiply-add would round differently from the interpreter.
GCC_FLAGS = [
    "-O3",
    "-g0",
    "-ffp-contract=off",
    "-fno-tree-vectorize",  # a wide load of fields just stored one by one stalls the processor
    "-DCYTHON_INLINE=inline",
    "--param=max-inline-insns-single=600",
    "--param=inline-unit-growth=100",
    "--param=large-function-growth=1000",
]
SANITIZER_FLAGS = ["-O1", "-g1", "-fno-inline", "-fsanitize=address", "-UNDEBUG"]
MSVC_FLAGS = ["/fp:strict"]


def join_engine() -> None:
    """Write the engine's modules as one, so that the C compiler can inline across them."""
    names = sorted(path.stem for path in ENGINE.glob("*.pxd"))
    sibling = re.compile(IMPORT.format("|".join(names)), re.MULTILINE)
    needs = {name: sibling.findall((ENGINE / f"{name}.py").read_text("utf-8")) for name in names}
    order = list(graphlib.TopologicalSorter(needs).static_order())
    modules = [name for name in order if name != "native"]

    def joined(names: list[str], suffix: str) -> str:
        parts = ((ENGINE / name).with_suffix(suffix).read_text("utf-8") for name in names)
        return sibling.sub("", "\n".join(parts))

    source, constants = split_constants(with_hints(joined(modules, ".py")))
    source += f"\nMODULES = {modules}\n"
    declarations = constants + joined(order, ".pxd")
    UNIT.parent.mkdir(parents=True, exist_ok=True)
    for target, text in {UNIT: source, UNIT.with_suffix(".pxd"): declarations}.items():
        if not target.exists() or target.read_text("utf-8") != text:
            target.write_text(text, "utf-8")


def split_constants(source: str) -> tuple[str, str]:
    """Take the whole-number constants out of the source, as an enum for the C compiler to fold."""
    values = runpy.run_path(str(ENGINE / "codes.py"))
    definition = re.compile(r"^[A-Z_, ]+ = (?:\d+|range\([\d, ]+\))(?:  #.*)?$", re.MULTILINE)
    exec("\n".join(definition.findall(source)), values)
    numbers = {name: value for name, value in values.items() if type(value) is int}
    others = ", ".join(name for name in values if name[0].isupper() and name not in numbers)
    source = re.sub(IMPORT.format("codes"), "", definition.sub("", source), flags=re.MULTILINE)
    enum = "".join(f"    {name} = {value}\n" for name, value in numbers.items())
    return f"from qnet.engine.codes import {others}\n{source}", f"cdef enum:\n{enum}"


def with_hints(source: str) -> str:
    """Tell the compilers what plain Python cannot. No hint changes a result."""
    # A field that may be None is an option, and most models leave it out.
    source = re.sub(r"(?<![\w.)])(\w+(?:\.\w+)+ is not None)", r"unlikely(\1)", source)
    source = re.sub(r"(?<![\w.)])(\w+(?:\.\w+)+ is None)", r"likely(\1)", source)
    # These borrow their first argument, so Cython need not count a reference to it.
    source = re.sub(rf"\b({BORROWERS})\(([\w.]+)", r"\1(cast(p_void, \2)", source)
    return "from cython import cast, p_void\n" + source.replace("from typing import cast\n", "")


class BuildEngine(build_ext):
    def run(self) -> None:
        output = Path(self.get_ext_fullpath(self.extensions[0].name))
        try:
            super().run()
        except Exception as error:
            output.unlink(missing_ok=True)  # an older build would hide the edited source
            self.extensions = []
            print(f"qnet: the engine was not compiled: {error}", file=sys.stderr)

    def build_extension(self, extension: Extension) -> None:
        from Cython.Build import cythonize

        join_engine()
        unit = Extension(extension.name, [str(UNIT)])
        extension.sources = cythonize(
            unit, include_path=[str(BUILD)], compiler_directives=DIRECTIVES, quiet=True
        )[0].sources
        msvc = self.compiler.compiler_type == "msvc"
        extension.extra_compile_args = MSVC_FLAGS if msvc else GCC_FLAGS
        if SANITIZED:
            extension.extra_compile_args = [*GCC_FLAGS, *SANITIZER_FLAGS]
            extension.extra_link_args = SANITIZER_FLAGS
        super().build_extension(extension)


pure = os.environ.get("QNET_PURE_PYTHON") == "1"
setup(
    ext_modules=[] if pure else [Extension("qnet.engine._compiled", [])],
    cmdclass={"build_ext": BuildEngine},
)
