import os
import shutil
import subprocess
import sys
import sysconfig

import pytest
from support import ROOT


@pytest.mark.parametrize(
    ("file", "advice"),
    [
        (f"_compiled{sysconfig.get_config_var('EXT_SUFFIX')}", "failed to load (ImportError: "),
        ("_compiled.cpython-27-other.so", "compiled for another Python"),
        ("unrelated.txt", "install a C compiler"),
    ],
)
def test_the_warning_gives_the_real_reason_for_running_interpreted(file, advice, tmp_path):
    shutil.copytree(ROOT / "qnet", tmp_path / "qnet", ignore=shutil.ignore_patterns("_compiled*"))
    (tmp_path / "qnet/engine" / file).write_text("not a library")
    done = subprocess.run(
        [sys.executable, "-c", "import qnet; qnet.ggck([1], [1])"],
        cwd=tmp_path,
        env={**os.environ, "QNET_PURE_PYTHON": "0"},
        capture_output=True,
        text=True,
        check=True,
    )
    assert advice in done.stderr
    assert ("C compiler" in done.stderr) == ("C compiler" in advice)
