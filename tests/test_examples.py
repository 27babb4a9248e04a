import runpy
import sys

import matplotlib.pyplot as plt
import pytest
from support import ROOT


@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.stem)
def test_an_example_prints_its_answer_and_saves_its_figure(script, tmp_path, monkeypatch, capsys):
    figure = tmp_path / "figure.png"
    monkeypatch.setattr(sys, "argv", [str(script), str(figure)])
    monkeypatch.syspath_prepend(script.parent)
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(script), run_name="__main__")
    plt.close("all")
    assert "known" in capsys.readouterr().out
    assert figure.exists() == ("savefig" in script.read_text("utf-8"))
