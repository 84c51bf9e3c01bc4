import json
import re
from pathlib import Path

import numpy as np
import pytest
from PIL import Image, ImageFilter

from figures import two_photon
from figures.redraw import FIGURES, TABLES, output_of, table_text
from radcorr._io import plot_frame

TOP = Path(__file__).parents[1]
ALIKE = 0.9
DECIMAL = re.compile(r"(-?\d+\.\d+(?:e[-+]\d+)?|\de-\d+)")


@pytest.mark.parametrize("name", TABLES)
def test_the_tables_are_up_to_date(name, capsys):
    saved, fresh = (TOP / "tables" / name).read_text(encoding="utf-8"), table_text(TABLES[name])
    assert "warning" not in capsys.readouterr().err
    old, new = DECIMAL.split(saved), DECIMAL.split(fresh)
    assert [text.split() for text in old[::2]] == [text.split() for text in new[::2]]
    # Another processor may round the last printed digit the other way.
    assert list(map(float, old[1::2])) == pytest.approx(list(map(float, new[1::2])), rel=1.1e-7, abs=1.1e-8)


def likeness(first, second):
    """The lesser correlation of the ink and of the colours, blurred until fonts and margins hardly count."""
    layers = []
    for image in (first, second):
        blurred = (
            image.convert("RGB").resize((240, 165), Image.Resampling.BOX).filter(ImageFilter.GaussianBlur(4))
        )
        pixels = np.asarray(blurred, dtype=float)
        ink = pixels.mean(axis=2, keepdims=True)
        layers.append([ink - ink.mean(), pixels - ink])
    return min(
        (a * b).sum() / (np.linalg.norm(a) * np.linalg.norm(b) + 1) for a, b in zip(*layers, strict=True)
    )


def drawn(command, folder):
    output_of(command, "--plot", str(folder / "fresh.png"))
    with Image.open(folder / "fresh.png") as image:
        return image.copy()


@pytest.mark.parametrize("name", FIGURES)
def test_each_figure_shows_what_its_command_draws_today(name, tmp_path):
    fresh = drawn(FIGURES[name], tmp_path)
    with Image.open(TOP / "figures" / name) as saved:
        old, new = (json.loads(image.info["Description"]) for image in (saved, fresh))
        new["constants"] = {key: new["constants"][key] for key in old["constants"]}  # more may be added
        assert old | {"version": ""} == new | {"version": ""}
        assert old["warnings"] == []
        assert saved.size == fresh.size
        assert likeness(saved, fresh) > ALIKE


def test_the_figure_of_the_two_photon_exchange_is_up_to_date(tmp_path):
    two_photon.draw(tmp_path / "fresh.png")
    with Image.open(TOP / "figures/two_photon.png") as saved, Image.open(tmp_path / "fresh.png") as fresh:
        assert likeness(saved, fresh) > ALIKE


def test_the_comparison_sees_other_curves_but_not_other_fonts(tmp_path, monkeypatch):
    with Image.open(TOP / "figures/delta.png") as saved:
        for wrong in (Image.new("RGB", (1, 1)), Image.new("RGB", saved.size, "white"), saved.convert("L")):
            assert likeness(saved, wrong) < ALIKE
        assert (
            likeness(saved, drawn(FIGURES["delta.png"].replace("emu", "'e+ mu- > e+ mu-'"), tmp_path)) < ALIKE
        )
        monkeypatch.setitem(plot_frame._STYLE, "font.size", 10)
        monkeypatch.setitem(plot_frame._STYLE, "font.family", "DejaVu Serif")
        assert likeness(saved, drawn(FIGURES["delta.png"], tmp_path)) > ALIKE
