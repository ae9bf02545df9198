"""Users' text is drawn as it was typed."""

from xml.etree import ElementTree

import pandas as pd
import pytest
from PIL import Image

import casc_widgets as casc
from casc_widgets import lessons
from casc_widgets.exports.figures import canvas
from casc_widgets.studies.sweeps.figures import figure_files

pytestmark = pytest.mark.usefixtures("own_solvers")

TEXTS = ["$5_$ or $^$", r"$\nope$ \$1", "_50% <b>&$"]


def drawn(svg):
    return " ".join(text.text for text in ElementTree.fromstring(svg).iterfind(".//{*}text"))


@pytest.mark.parametrize("text", TEXTS)
@pytest.mark.slow
def test_a_results_figures(tmp_path, text):
    wedding = casc.load("wedding")
    scenario = wedding.replace(
        title=f"T {text}",
        workers=wedding.workers.assign(name=f"W {text}"),
        tasks=wedding.tasks.assign(name=f"J {text}"),
    )
    casc.register_solver(f"S {text}", lambda scenario: {})
    result = casc.solve(scenario, f"S {text}")
    for what, starts in (("map", "TSWJ"), ("potential", "TS")):
        shown = drawn(casc.export(result, tmp_path / "a.svg", what=what).read_bytes())
        assert [start for start in starts if f"{start} {text}" not in shown] == []
    assert casc.export(result, tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    assert Image.open(casc.export(casc.solve(scenario, "gt"), tmp_path / "a.gif")).n_frames > 1


@pytest.mark.parametrize("kind", ["line", "bar"])
def test_a_lessons_legend(monkeypatch, kind):
    figures = []
    monkeypatch.setattr(canvas, "figure_bytes", lambda figure, _: figures.append(figure) or b"")
    lessons.chart(pd.DataFrame([[1, 2, 3]], columns=TEXTS), x="x", y="y", kind=kind)
    assert [label.get_text() for label in figures[0].legends[0].texts] == TEXTS


def test_a_sweeps_title_and_legend():
    for text in TEXTS:
        casc.register_solver(text, lambda scenario: {})
    rows = casc.sweep({"workers": [10, 20], "tasks": 3}, TEXTS, seeds=1, jobs=1)
    title = " and ".join(TEXTS)
    shown = drawn(figure_files(rows, "workers", f"{title}\x01\udcff", ["svg"])["svg"])
    assert title in shown
    assert " ".join(["UPPER", *reversed(TEXTS)]) in shown
