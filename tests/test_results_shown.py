"""Each result draws itself on the user's terms, and is a table in a notebook."""

import numpy as np
import pytest
from matplotlib.figure import Figure

import radcorr
from radcorr._cli.main import main
from radcorr._delta.scan.quantities import UNITS, VERDICTS

ANGLES = np.linspace(0.5, 2.5, 30)
RESULTS = {
    "delta": lambda: radcorr.delta("emu", sqrt_s=[[0.5], [1]], theta=ANGLES, soft_cut=1e-3),
    "g2": lambda: radcorr.g2(boson="vector", mass=[0.1, 1, 2], coupling=1e-3),
    "running_alpha": lambda: radcorr.running_alpha([1, 4, 25]),
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_plot_takes_the_users_choices(name, tmp_path):
    result = RESULTS[name]()
    figure = result.plot(
        tmp_path / "a.pdf", title=r"$\alpha$ here", size=(3.4, 2.6), xlim=(1, 2), ylim=(-1, 3)
    )
    assert (tmp_path / "a.pdf").read_bytes().startswith(b"%PDF")
    assert (figure.get_suptitle(), *figure.get_size_inches()) == (r"$\alpha$ here", 3.4, 2.6)
    assert (*figure.axes[0].get_xlim(), *figure.axes[0].get_ylim()) == (1, 2, -1, 3)
    assert figure._repr_png_().startswith(b"\x89PNG")
    own = Figure()
    left, right = own.subplots(1, 2)
    assert result.plot(axes=right, title="") is own
    assert (len(left.lines), bool(right.lines), right.get_title(), own.get_suptitle()) == (0, True, "", "")


def test_curves_show_the_values_and_differ_in_dashes():
    result = RESULTS["delta"]()
    lines = result.plot().axes[0].lines
    assert len({line.get_linestyle() for line in lines}) == len(lines) == 2
    assert np.array([line.get_ydata() for line in lines]) == pytest.approx(result.total)
    assert lines[0].get_xdata() == pytest.approx(np.degrees(ANGLES))


def test_the_title_names_the_beams_spins():
    spins = {"polarisation_1": 0.8, "transverse_1": (0, 0.5), "polarisation_2": [1, -1]}
    title = radcorr.delta("moller", sqrt_s=1, theta=[1, 2], **spins).plot().get_suptitle()
    assert "polarisation_1 0.8, polarisation_2 as listed, transverse_1 [0.0, 0.5]" in title
    assert "transverse_2" not in title


def test_axes_carry_the_physics():
    result = radcorr.delta("muone", beam_energy=150, theta_lab_2=[0.005, 0.01], soft_cut=0.01)
    panel = Figure().subplots()
    for name in (name for name in UNITS if name not in VERDICTS and hasattr(result, name)):
        result.plot(value=name, axes=panel)
        assert panel.get_ylabel().startswith("$"), name
    assert panel.get_xlabel() == r"$\theta_{e}^\mathrm{lab}$ [deg]"


def test_tables_for_a_notebook():
    table = RESULTS["delta"]()._repr_html_()
    assert (table.count("<tr>"), table.count("⋮") > 0, "e- mu- &gt; e- mu-" in table) == (22, True, True)
    assert f"{RESULTS['delta']().total[-1, -1]:.8g}" in table
    assert f"{radcorr.g2().w:.8g}" in radcorr.g2()._repr_html_()
    assert [RESULTS[name]()._repr_html_().count("<tr>") for name in ("g2", "running_alpha")] == [4, 4]
    with pytest.warns(radcorr.ValidityWarning):
        assert "the Z is left out" in radcorr.delta("annihilation", sqrt_s=91, theta=1)._repr_html_()


@pytest.mark.parametrize(
    "words",
    ["--size 0x3", "--size 3", "--size 1e9x1e9", "--xlim 1:1", "--ylim a:b", "--ylim nan:1", "--xlim 1:2:3"],
)
def test_a_bad_choice_is_one_line(words, tmp_path, capsys):
    command = ["scan", "emu", "--sqrt-s", "1", "--theta", "90"]
    assert main([*command, "--plot", str(tmp_path / "a.png"), *words.split()]) == 2
    assert main([*command, "--title", "alone"]) == 2
    assert (capsys.readouterr().err.count("\n"), list(tmp_path.iterdir())) == (2, [])
