"""Compiles the engine. Without a C compiler, the same files are installed to run interpreted."""

import os
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CCompilerError, ExecError, OptionError, PlatformError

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
C_FLAGS = [
    "-O2",
    "-g0",
    "-ffp-contract=off",  # fused multiply-add would round differently from the interpreter
    "-fno-tree-vectorize",  # a wide load of fields just stored one by one stalls the processor
    "-w",  # the C is generated, so its warnings tell a user nothing
    "-DCYTHON_INLINE=inline",
]
# Cython's functions look long, with their error handling, so the usual limits inline too few.
CLANG_INLINING = ["-mllvm", "-inlinehint-threshold=10000"]
GCC_INLINING = [
    "--param=max-inline-insns-single=4000",
    "--param=inline-unit-growth=200",
    "--param=large-function-growth=4000",
]
SANITIZER_FLAGS = ["-O1", "-g1", "-fno-inline", "-fsanitize=address"]
MSVC_FLAGS = ["/fp:strict"]
WITHOUT_COMPILING = "To install the slow, interpreted one instead, set QNET_PURE_PYTHON=1."


def write_if_changed(path: Path, text: str) -> None:
    """An unchanged file keeps its date, so that it is not compiled again."""
    if not path.exists() or path.read_text("utf-8") != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")


class NoCompiler(Exception):
    """The one failure that does not fail the install."""


class BuildEngine(build_ext):
    def finalize_options(self) -> None:
        super().finalize_options()
        if SANITIZED and self.inplace:
            raise OptionError(
                "QNET_SANITIZE=1 would replace the engine in place with one that loads only under "
                "AddressSanitizer; run `make test-sanitized`, which works on a copy"
            )

    def run(self) -> None:
        output = Path(self.get_ext_fullpath(self.extensions[0].name))
        try:
            super().run()
        except Exception as error:
            output.unlink(missing_ok=True)  # an older build would hide the edited source
            if SANITIZED or not isinstance(error, NoCompiler):
                print(f"qnet: the engine failed to build. {WITHOUT_COMPILING}", file=sys.stderr)
                raise
            self.extensions = []
            print(f"qnet: the engine will run interpreted: {error}", file=sys.stderr)

    def build_extensions(self) -> None:
        self.require_compiler()
        super().build_extensions()

    def require_compiler(self) -> None:
        """Build an empty module, so that no fault of qnet's can pass for a missing compiler."""
        with tempfile.TemporaryDirectory() as folder:
            source = Path(folder, "empty.c")
            source.write_text("#include <Python.h>\nint empty(void) { return 0; }\n", "utf-8")
            try:
                objects = self.compiler.compile([str(source)], output_dir=folder)
                self.compiler.link_shared_object(objects, str(Path(folder, "empty.so")))
            except (CCompilerError, ExecError, PlatformError, OSError) as error:
                raise NoCompiler(
                    f"there is no working C compiler, or Python's headers are missing ({error})"
                ) from error

    def build_extension(self, extension: Extension) -> None:
        from Cython.Build import cythonize

        precompile = runpy.run_path("tools/precompile.py")
        source, declarations = precompile["joined"]()
        write_if_changed(UNIT, source)
        write_if_changed(UNIT.with_suffix(".pxd"), declarations)
        unit = Extension(extension.name, [str(UNIT)])
        extension.sources = cythonize(
            unit, include_path=[str(BUILD)], compiler_directives=DIRECTIVES, quiet=True
        )[0].sources
        c_file = Path(extension.sources[0])
        write_if_changed(c_file, precompile["with_usual_methods_inline"](c_file.read_text("utf-8")))
        extension.extra_compile_args = self.flags()
        if SANITIZED:
            extension.extra_compile_args += SANITIZER_FLAGS
            extension.extra_link_args = SANITIZER_FLAGS
        super().build_extension(extension)

    def flags(self) -> list[str]:
        if self.compiler.compiler_type == "msvc":
            return [*MSVC_FLAGS]
        version = subprocess.run([*self.compiler.compiler_so, "--version"], capture_output=True)
        return [*C_FLAGS, *(CLANG_INLINING if b"clang" in version.stdout else GCC_INLINING)]


pure = os.environ.get("QNET_PURE_PYTHON") == "1"
setup(
    ext_modules=[] if pure else [Extension("qnet.engine._compiled", [])],
    cmdclass={"build_ext": BuildEngine},
    # A later, plain build must not find the sanitized module and take it to be up to date.
    options={"build": {"build_base": str(BUILD)}} if SANITIZED else {},
)
