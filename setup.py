"""Compiles the engine. Where that fails, the same files are installed to run interpreted."""

import os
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
    "-O2",
    "-g0",
    "-ffp-contract=off",
    "-fno-tree-vectorize",  # a wide load of fields just stored one by one stalls the processor
    "-Wno-unused-but-set-variable",
    "-DCYTHON_INLINE=inline",
    "--param=max-inline-insns-single=4000",
    "--param=inline-unit-growth=200",
    "--param=large-function-growth=4000",
]
SANITIZER_FLAGS = ["-O1", "-g1", "-fno-inline", "-fsanitize=address"]
MSVC_FLAGS = ["/fp:strict"]


def write_if_changed(path: Path, text: str) -> None:
    """An unchanged file keeps its date, so that it is not compiled again."""
    if not path.exists() or path.read_text("utf-8") != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")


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

        joining = runpy.run_path(str(ENGINE / "joining.py"))
        source, declarations = joining["joined"]()
        write_if_changed(UNIT, source)
        write_if_changed(UNIT.with_suffix(".pxd"), declarations)
        unit = Extension(extension.name, [str(UNIT)])
        extension.sources = cythonize(
            unit, include_path=[str(BUILD)], compiler_directives=DIRECTIVES, quiet=True
        )[0].sources
        c_file = Path(extension.sources[0])
        write_if_changed(c_file, joining["with_usual_methods_inline"](c_file.read_text("utf-8")))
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
