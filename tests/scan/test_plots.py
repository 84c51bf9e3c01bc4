from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

from radcorr._delta.scan import points, run, sample


@pytest.fixture
def drawn(monkeypatch):
    """The figures that a scan saves."""
    figures, save = [], Figure.savefig
    monkeypatch.setattr(Figure, "savefig", lambda self, *a, **k: figures.append(self) or save(self, *a, **k))
    return figures


def test_curves_by_energy_show_the_table_in_the_units_typed(scan, drawn):
    table = scan.table("emu --energy 100me,200me --theta 100mrad:900mrad:5 --plot a.svg --plot-value box")
    (panel,) = drawn[0].axes
    assert [line.get_label() for line in panel.lines] == ["$E$ = 100 $m_e$", "$E$ = 200 $m_e$"]
    assert panel.lines[1].get_xdata() == pytest.approx([100, 300, 500, 700, 900])
    assert panel.lines[1].get_ydata() == pytest.approx(table.box[5:])


def test_one_angle_shows_the_parts_along_the_energy(scan, drawn):
    table = scan.table("annihilation --sqrt-s 0.3:30:9:log --theta 40 --plot a.pdf")
    (panel,) = drawn[0].axes
    assert panel.get_xscale() == "log"
    for line in panel.lines:
        assert line.get_ydata() == pytest.approx(table[line.get_label()])
    assert len(panel.lines) == 5


def test_a_large_grid_is_mapped_from_an_even_subgrid(scan, drawn, monkeypatch):
    monkeypatch.setattr(sample, "_MOST_ALONG_AN_AXIS", 11)
    monkeypatch.setattr(run, "_BLOCK", 50)
    table = scan.table("emu --sqrt-s 1:2:21 --theta 10:170:31 --plot a.png")
    shown = drawn[0].axes[0].collections[0].get_array()
    np.testing.assert_allclose(shown, table.total.to_numpy().reshape(21, 31)[::2, ::3])


def test_a_long_file_is_drawn_from_every_nth_row(scan, drawn, monkeypatch):
    monkeypatch.setattr(sample, "_MOST_SCATTERED", 30)
    monkeypatch.setattr(points, "_ROWS_READ_AHEAD", 7)
    Path("p.csv").write_text("sqrt_s,theta\n" + "".join(f"{1 + n / 10},{10 + n}\n" for n in range(100)))
    table = scan.table("emu --points p.csv --plot a.png")
    np.testing.assert_allclose(drawn[0].axes[0].collections[0].get_array(), table.total[::4])


@pytest.mark.parametrize("kind", ["energy", "parts", "map"])
@pytest.mark.parametrize("where", ["--sqrt-s 1 --theta 20", "--sqrt-s 0.01:0.02:9 --theta 10:20:9"])
def test_a_single_point_or_no_valid_point_can_still_be_drawn(scan, kind, where):
    scan(f"emu {where} --mark-invalid --plot a.png --plot-kind {kind}")
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    assert all("marked invalid" in line or "wrote" in line for line in scan.messages)
