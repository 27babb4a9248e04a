"""Installs the last commit in each way that users do. Slow, so `make check-install` runs it."""

import os
import shutil
import subprocess
import sys

import pytest
from support import ROOT


def run(*command, cwd, **environment):
    done = subprocess.run(
        [str(part) for part in command],
        cwd=cwd,
        env={**os.environ, **environment},
        capture_output=True,
        text=True,
        check=False,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done


@pytest.mark.parametrize("way", ["wheel from the sdist", "git", "git without a compiler"])
def test_an_install_runs_the_workshop_outside_the_checkout(way, tmp_path):
    source, compiled = f"git+{ROOT.as_uri()}", "without" not in way
    if way.startswith("wheel"):
        run("git", "clone", ROOT, "clone", cwd=tmp_path)
        run(sys.executable, "-m", "build", "--outdir", "dist", "clone", cwd=tmp_path)
        (source,) = tmp_path.glob("dist/*.whl")
    run(sys.executable, "-m", "venv", "env", cwd=tmp_path)
    python = tmp_path / "env/bin/python"
    no_compiler = {} if compiled else {"CC": "false"}
    run(python, "-m", "pip", "install", "--no-compile", source, cwd=tmp_path, **no_compiler)

    shutil.copy(ROOT / "examples/workshop.py", tmp_path)
    workshop = run(python, "workshop.py", "workshop.png", cwd=tmp_path)
    state = run(python, "-c", "import qnet; print(qnet.COMPILED)", cwd=tmp_path)
    assert "O1" in workshop.stdout
    assert (tmp_path / "workshop.png").exists()
    assert list(tmp_path.glob("env/lib/*/site-packages/qnet/py.typed"))
    assert state.stdout.strip() == str(compiled)
    assert workshop.stderr.count("running interpreted") == (0 if compiled else 1)
