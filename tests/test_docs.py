import inspect
import re

import matplotlib.pyplot as plt
import pytest
from support import ROOT

import qnet

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
CODE_AND_OUTPUT = re.compile(r"```python\n(.*?)```\n(?:\n```text\n(.*?)```)?", re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.stem)
def test_a_pages_code_runs_and_prints_what_the_page_shows(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "__main__"}
    for code, shown in CODE_AND_OUTPUT.findall(page.read_text("utf-8")):
        exec(compile(code, str(page), "exec"), namespace)
        printed = capsys.readouterr().out
        plt.close("all")
        assert not shown or printed.split() == shown.split()


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.stem)
def test_a_pages_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http|#)([^)#\s]+)[^)]*\)", page.read_text("utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_every_public_name_has_a_docstring_and_a_place_in_the_reference():
    reference = (ROOT / "docs/reference.md").read_text("utf-8")
    things = {name: getattr(qnet, name) for name in qnet.__all__}
    things |= {name: getattr(qnet.plot, name) for name in qnet.plot.__all__}
    for owner in [thing for thing in things.values() if inspect.isclass(thing)]:
        for base in owner.__mro__:
            if base.__module__.startswith("qnet") and not issubclass(base, tuple):
                members = vars(base).items()
                things |= {n: m for n, m in members if n[0] != "_" and hasattr(m, "__get__")}
    assert [name for name in things if not re.search(rf"\b{name}\b", reference)] == []
    assert [name for name, thing in things.items() if not thing.__doc__] == []
