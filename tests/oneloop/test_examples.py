"""The examples, against Feng 2012 (table 1 and eq. (36)) and the textbooks."""

import ast
import json
import math
import re
import runpy
import sys
from pathlib import Path

import numpy as np
import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"
LN2 = math.log(2)
TABLE_1 = [
    (16.09, 27.51, 1.710),
    (7.94, 15.68, 1.975),
    (5.27, 11.14, 2.113),
    (19.28, 34.92, 1.811),
    (9.19, 18.84, 2.050),
    (5.76, 12.61, 2.189),
]


@pytest.fixture
def run(monkeypatch, capsys):
    def run(name, *flags):
        monkeypatch.setattr(sys, "argv", [name, *flags])
        runpy.run_path(str(EXAMPLES / name), run_name="__main__")
        return capsys.readouterr().out.splitlines()

    return run


def numbers(line):
    return [float(word) for word in re.findall(r"[-+]?\d+\.?\d*(?:e[-+]\d+)?", line)]


@pytest.mark.parametrize("name", ["jpsi_eta_c.py", "eta_c_photons.py", "light_by_light.py"])
def test_an_example_is_short_and_uses_public_names(name):
    text = (EXAMPLES / name).read_text(encoding="utf-8")
    assert len(text.splitlines()) < 150
    assert not re.search(r"\bcoding\b|\._", ast.unparse(ast.parse(text)))


def test_eta_c_to_photons(run):
    poles, _, value = run("eta_c_photons.py")
    assert poles == "poles: {} {}"
    assert numbers(value) == pytest.approx([math.pi**2 / 3 - 20 / 3], abs=1e-13)


@pytest.mark.slow
def test_light_by_light(run):
    poles, gauge, _, *rows = run("light_by_light.py")
    assert (poles, gauge) == ("poles: {}", "with a momentum for a polarisation: 0")
    for energy, _, ratio in map(numbers, rows[:2]):
        assert abs(ratio - 1) < energy**2


@pytest.mark.slow
def test_fengs_table_and_asymptotic_amplitude(run):
    *lines, _, _, real, imaginary = run("jpsi_eta_c.py")
    table, expected = np.array([numbers(line)[3:] for line in lines[-6:]]), np.array(TABLE_1)
    assert table[:, :2] == pytest.approx(expected[:, :2], rel=0.005)  # the paper rounds α_s to three digits
    assert table[:, 2] == pytest.approx(expected[:, 2], abs=0.005)
    constant = 3 * (195 - 53 * LN2) * LN2 - 2 * math.pi**2 - 92
    assert numbers(real.replace("^2", "")) == pytest.approx(
        np.array([39, -9 * (3 + 10 * LN2), constant, 300]) / 72, abs=1e-6
    )
    assert numbers(imaginary) == pytest.approx(np.array([-26, 30 * LN2 + 9]) * math.pi / 24, abs=1e-6)


@pytest.mark.slow
def test_the_flags_and_the_json(run):
    (line,) = run("jpsi_eta_c.py", "--mass", "1.4", "--scale", "1.4", "--alpha-s", "0.386", "--json")
    result = json.loads(line)
    assert [result["lo_fb"], result["nlo_fb"]] == pytest.approx(TABLE_1[3][:2], rel=0.005)
    assert 1 + 2 * 0.386 / math.pi * result["one_loop"][0] == pytest.approx(TABLE_1[3][2], abs=0.005)


def test_an_energy_below_the_threshold_is_refused(run, capsys):
    with pytest.raises(SystemExit, match="2"):
        run("jpsi_eta_c.py", "--sqrt-s", "6")
    assert "threshold" in capsys.readouterr().err
