"""Compiles the engine. Where that fails, the same files are installed to run interpreted."""

import graphlib
import os
import re
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ENGINE = Path("qnet/engine")
# A build for finding faults: every index is checked, and AddressSanitizer watches the rest.
SANITIZED = os.environ.get("QNET_SANITIZE") == "1"
BUILD = Path("build/sanitized" if SANITIZED else "build/cython")
UNIT = BUILD / ENGINE / "_compiled.py"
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
    "-DCYTHON_INLINE=inline",
    "--param=max-inline-insns-single=600",
    "--param=inline-unit-growth=100",
    "--param=large-function-growth=1000",
]
SANITIZER_FLAGS = ["-O1", "-g1", "-fno-inline", "-fsanitize=address", "-DCYTHON_USE_FREELISTS=0"]
MSVC_FLAGS = ["/fp:strict"]


def join_engine() -> None:
    """Write the engine's modules as one, so that the C compiler can inline across them."""
    names = sorted(path.stem for path in ENGINE.glob("*.pxd"))
    sibling = re.compile(
        rf"^from qnet\.engine\.({'|'.join(names)}) c?import (?:\([^)]*\)|.*)$", re.MULTILINE
    )
    needs = {name: sibling.findall((ENGINE / f"{name}.py").read_text("utf-8")) for name in names}
    order = list(graphlib.TopologicalSorter(needs).static_order())
    UNIT.parent.mkdir(parents=True, exist_ok=True)
    for suffix in (".py", ".pxd"):
        parts = ((ENGINE / name).with_suffix(suffix).read_text("utf-8") for name in order)
        text, target = sibling.sub("", "\n".join(parts)), UNIT.with_suffix(suffix)
        if suffix == ".py":
            # Cython ignores this decorator in a .pxd, and the engine itself must not import cython.
            text = text.replace(
                "\nclass Customer:", "\n@cython.freelist(256)\n@cython.cclass\nclass Customer:"
            )
            text = f"import cython\n{text}\nMODULES = {names}\n"
        if not target.exists() or target.read_text("utf-8") != text:
            target.write_text(text, "utf-8")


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
