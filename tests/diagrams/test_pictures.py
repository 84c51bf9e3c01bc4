import itertools
import json
import re
from pathlib import Path

import matplotlib.image
import pytest

from radcorr import diagrams
from radcorr._cli.main import main
from radcorr._diagrams.layout import layout

SAMPLE = Path(__file__).parents[1] / "data/formats/diagrams-1.json"


@pytest.mark.parametrize(
    ("process", "loops"), [("bhabha", 1), ("e- gamma > e-", 2), ("e- > e-", 2), ("g g > g g g", 0)]
)
def test_no_two_nodes_stand_together(process, loops):
    for diagram in diagrams(process, loops, without="" if "g g" in process else "mu- tau-"):
        places = layout(diagram._graph).places.values()
        assert min(abs(a - b) for a, b in itertools.combinations(places, 2)) > 0.25, diagram


def test_a_planar_box_is_a_rectangle():
    boxes = diagrams("emu", 1, irreducible=True)
    places = layout(boxes.select(lambda box: ("mu-", 8, 7) in box.edges)[0]._graph).places
    top, right, bottom, left = (places[b] - places[a] for a, b in ((5, 6), (6, 7), (7, 8), (8, 5)))
    assert max(abs(top.imag), abs(bottom.imag), abs(left.real), abs(right.real)) < 0.01


def test_each_diagram_is_drawn_in_its_cell(tmp_path):
    assert main(["diagrams", "e- e+ > e- e+ gamma", "--only", "2:8", "--plot", str(tmp_path / "a.png")]) == 0
    ink = matplotlib.image.imread(tmp_path / "a.png")[60:, :, 0] < 0.5
    height, width = ink.shape[0] // 2, ink.shape[1] // 4
    cells = [
        ink[row * height :][:height, column * width :][:, :width].sum()
        for row in (0, 1)
        for column in range(4)
    ]
    assert [cell > 500 for cell in cells] == [True] * 7 + [False]


def test_tikz_has_each_line_in_its_style():
    found = diagrams("u u~ > g gamma")
    pictures = found.tikz().split(r"\begin{tikzpicture}")[1:]
    assert [[len(re.findall(word, one)) for word in ("arrow", "coil", "snake")] for one in pictures] == [
        [3, 1, 1]
    ] * 2


def test_a_notebook_gets_pictures():
    found = diagrams("moller")
    assert "<svg" in found[0]._repr_svg_()
    assert found._repr_svg_().count("<path") > found[0]._repr_svg_().count("<path")
    assert diagrams("e- > mu-")._repr_svg_() is None


def test_the_saved_format(capsys):
    assert main(["diagrams", "moller", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) | {"version": ""} == json.loads(SAMPLE.read_text()) | {
        "version": ""
    }


@pytest.mark.parametrize(
    "words",
    [
        ["x > y"],
        ["emu", "--loops", "3"],
        ["emu", "--only", "2"],
        ["emu", "--only", "0:x"],
        ["emu", "--plot", "a.txt"],
        ["e- > mu-", "--plot", "a.png"],
        ["emu", "--plot", "a.png", "-o", "a.png"],
        ["g g > g g g g", "--plot", "a.png"],
        ["g g > g g g g g g"],
    ],
)
def test_bad_input_is_one_line_and_writes_nothing(words, capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["diagrams", *words]) == 2
    assert capsys.readouterr().err.count("\n") == 1
    assert list(tmp_path.iterdir()) == []
