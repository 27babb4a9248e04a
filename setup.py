"""Compiles the engine. Where that fails, the same files are installed to run interpreted."""

import os
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # annotations are for mypy; C types come from the .pxd files
    "infer_types": True,
    "auto_pickle": False,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
    "nonecheck": True,
}
# Fused multiply-add would round differently from the interpreter.
GCC_FLAGS = ["-O2", "-g0", "-ffp-contract=off"]
MSVC_FLAGS = ["/fp:strict"]


class BuildEngine(build_ext):
    """Builds every engine module or none, since compiled and interpreted ones cannot mix."""

    def run(self) -> None:
        outputs = [self.get_ext_fullpath(extension.name) for extension in self.extensions]
        try:
            super().run()
        except Exception as error:
            for output in outputs:
                Path(output).unlink(missing_ok=True)
            self.extensions = []
            print(f"qnet: the engine was not compiled: {error}", file=sys.stderr)

    def build_extensions(self) -> None:
        from Cython.Build import cythonize

        translated = cythonize(
            self.extensions, build_dir="build/cython", compiler_directives=DIRECTIVES, quiet=True
        )
        sources = {extension.name: extension.sources for extension in translated}
        flags = MSVC_FLAGS if self.compiler.compiler_type == "msvc" else GCC_FLAGS
        for extension in self.extensions:
            extension.sources = sources[extension.name]
            extension.extra_compile_args = flags
        self.parallel = self.parallel or os.cpu_count()
        super().build_extensions()


def engine_modules() -> list[Extension]:
    if os.environ.get("QNET_PURE_PYTHON") == "1":
        return []
    names = sorted(path.stem for path in Path("qnet/engine").glob("*.pxd"))
    return [Extension(f"qnet.engine.{name}", [f"qnet/engine/{name}.py"]) for name in names]


setup(ext_modules=engine_modules(), cmdclass={"build_ext": BuildEngine})
