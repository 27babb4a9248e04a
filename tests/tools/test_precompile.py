"""The rewriting before the C compiler, on an engine of a few lines."""

import ast

import pytest

from tools.precompile import PrecompileError, joined, with_usual_methods_inline

FILES = {
    "core/codes.py": "WAITING = 2\nSPELLS = ('busy',)\n",
    "core/native.py": "def likely(condition): return condition\n",
    "core/native.pxd": "cdef bint likely(bint condition)\n",
    "station.py": """
from typing import Any, cast
from qnet.engine.core.codes import SPELLS, WAITING
FIRST, SECOND = range(2)
RATIO = 1.5
class Station:
    def arrive(self, customer):
        if self.hook is None and customer is None:
            self.place(customer, assured=True)
""",
    "station.pxd": "cdef class Station: pass\n",
    "channel.py": """
from qnet.engine.core.native import likely
from qnet.engine.station import Station
MOST = 1_000
def fire(self):
    LOCAL = 3
    if self.recorder is not None:
        self.station.finish(self)
    self.station.start_next(self)
    self.other.finish(self)
""",
    "channel.pxd": "from qnet.engine.station cimport (\n    Station,\n)\ncdef int fire(self)\n",
}

SOURCE = """
from cython import cast
from typing import Any
from qnet.engine.core.codes import SPELLS
RATIO = 1.5
class Station:
    def arrive(self, customer):
        if likely(self.hook is None) and customer is None:
            (Station.place(cast(Station, self), customer, assured=True)
             if likely(type(self) is Station) else self.place(customer, assured=True))
def fire(self):
    LOCAL = 3
    if unlikely(self.recorder is not None):
        (Station.finish(cast(Station, self.station), self)
         if likely(type(self.station) is Station) else self.station.finish(self))
    (Station.start_next(cast(Station, self.station), self)
     if likely(type(self.station) is Station) else self.station.start_next(self))
    self.other.finish(self)
MODULES = ['station', 'channel']
"""

C_CODE = """\
static int __pyx_f_9_compiled_7Station_place(int); /* proto*/
static int __pyx_f_9_compiled_7Station_place(int a) {
static int __pyx_f_9_compiled_7Station_finish(int a) {
static int __pyx_f_9_compiled_7Station_start_next(int a) {
"""
OTHER_C_CODE = """\
static int __pyx_f_9_compiled_12BatchStation_place(int a) {
static int __pyx_f_9_compiled_7Station_place_all(int a) {
"""


def small_engine(folder, changes=()):
    (folder / "core").mkdir()
    for name, text in FILES.items():
        for old, new in dict(changes).items():
            text = text.replace(old, new)
        (folder / name).write_text(text)
    return folder


def test_the_modules_are_joined_in_order_of_import_with_every_hint(tmp_path):
    source, _ = joined(small_engine(tmp_path))
    assert ast.unparse(ast.parse(source)) == ast.unparse(ast.parse(SOURCE))


def test_the_declarations_are_joined_after_an_enum_of_the_whole_number_constants(tmp_path):
    _, declarations = joined(small_engine(tmp_path))
    assert [line for line in declarations.splitlines() if line] == [
        "cdef enum:",
        *("    WAITING = 2", "    FIRST = 0", "    SECOND = 1", "    MOST = 1000"),
        "cdef bint likely(bint condition)",
        "cdef class Station: pass",
        "cdef int fire(self)",
    ]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"self.place": "self.seat"}, "no call of self.place"),
        ({"station.finish": "station.end"}, "no call of self.station.finish"),
        ({"station.start_next": "owner.start_next"}, "no call of self.station.start_next"),
        ({"self.hook is None": "not self.hook"}, "no test that a field is None"),
        ({" is not None": ""}, "no test that a field is not None"),
        ({"WAITING = 2": "WAITING = 2.0"}, "no whole-number constant in core/codes.py"),
        ({"MOST =": "MOST: int =", "range(2)": "0, 1"}, "no whole-number constant in the compiled"),
        ({"from qnet.engine.": "from ."}, "no import of one compiled module by another"),
        ({"1_000": "2_147_483_648"}, "MOST = 2147483648 does not fit a C int"),
    ],
)
def test_a_step_that_cannot_do_its_work_stops_the_build(changes, message, tmp_path):
    with pytest.raises(PrecompileError, match=message):
        joined(small_engine(tmp_path, changes))


def test_an_engine_with_no_declarations_stops_the_build(tmp_path):
    with pytest.raises(PrecompileError, match=r"no \.pxd file"):
        joined(tmp_path)


def test_only_the_usual_methods_of_station_itself_become_inline():
    inline = C_CODE.replace("static int", "static inline int")
    assert with_usual_methods_inline(C_CODE + OTHER_C_CODE) == inline + OTHER_C_CODE


def test_a_second_build_accepts_the_c_code_that_the_first_left():
    once = with_usual_methods_inline(C_CODE)
    assert with_usual_methods_inline(once) == once


@pytest.mark.parametrize("method", ["place", "finish", "start_next"])
def test_a_method_that_is_missing_from_the_c_code_stops_the_build(method):
    with pytest.raises(PrecompileError, match=f"no C function for Station.{method} "):
        with_usual_methods_inline(C_CODE.replace(f"_{method}(", "_renamed(") + OTHER_C_CODE)


def test_every_step_finds_its_work_in_the_real_engine():
    source, declarations = joined()
    assert "Station.finish(cast(Station, self.station), self)" in source
    assert "cdef class Station(" in declarations
