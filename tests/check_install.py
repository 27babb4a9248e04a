"""Installs the last commit in each way that users do. Slow, so `make check-install` runs it."""

import os
import shutil
import subprocess
import sys
import sysconfig

import pytest
from support import ROOT


def run(*command, cwd, fails=False, **environment):
    done = subprocess.run(
        [str(part) for part in command],
        cwd=cwd,
        env={**os.environ, **environment},
        capture_output=True,
        text=True,
        check=False,
    )
    assert bool(done.returncode) == fails, done.stdout + done.stderr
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


BUILD = (sys.executable, "setup.py", "--quiet", "build_ext", "--inplace")


@pytest.fixture
def module(tmp_path):
    """Copies the sources, and gives the path of an older compiled module among them."""
    for folder in ("qnet", "tools"):
        shutil.copytree(ROOT / folder, tmp_path / folder, ignore=shutil.ignore_patterns("*.so"))
    for name in ("setup.py", "pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, tmp_path)
    path = tmp_path / f"qnet/engine/_compiled{sysconfig.get_config_var('EXT_SUFFIX')}"
    path.write_text("older")
    return path


@pytest.mark.parametrize(
    "broken", [{"CC": "false"}, {"CC": "no-such-compiler"}, {"CFLAGS": "-nostdinc"}], ids=str
)
def test_a_build_without_a_compiler_or_headers_falls_back(broken, module, tmp_path):
    assert "will run interpreted" in run(*BUILD, cwd=tmp_path, **broken).stderr
    assert not module.exists()


@pytest.mark.parametrize("file", ["tools/precompile.py", "qnet/engine/loop.pxd"])
def test_any_other_failing_step_fails_the_build(file, module, tmp_path):
    with (tmp_path / file).open("a") as source:
        source.write("\nthis is no code\n")
    assert "the engine failed to build" in run(*BUILD, cwd=tmp_path, fails=True).stderr
    assert not module.exists()


def test_a_sanitized_build_leaves_the_module_in_place_alone(module, tmp_path):
    assert "make test-sanitized" in run(*BUILD, cwd=tmp_path, fails=True, QNET_SANITIZE="1").stderr
    assert module.read_text() == "older"
