import json
import math
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import flint
import mpmath
import numpy as np
import pandas as pd
import pytest
import sympy

import radcorr
from radcorr import Constants, InputError, LimitError, RadcorrWarning, g2
from radcorr._cli.main import main

BOSONS = ("vector", "axial", "scalar", "pseudoscalar")
CONSTANTS = Constants()
FORMATS = Path(__file__).parents[1] / "data" / "formats"
# From an independent quadrature, for the muon and coupling 1.
REFERENCE = {
    0.001: (1.23086444123e-2, -282.953854727, 1.86370411515e-2, -6.32839673915e-3),
    0.1056583755: (2.64954358420e-3, -3.32789266632e-2, 6.33257397765e-3, -3.68303039344e-3),
    1: (8.60027940610e-5, -4.61635939104e-4, 4.87315501218e-4, -4.01312707157e-4),
    91.1876: (1.13353592420e-8, -5.66788622513e-8, 2.10070487081e-7, -1.98735127839e-7),
}


def close(expected, tolerance=1e-15):
    return pytest.approx(expected, rel=tolerance, abs=0)


def textbook(boson, ratio):
    """Quadrature of the textbook integrals, for coupling 1 and M/m = ratio."""
    with mpmath.workdps(50):
        r = mpmath.mpf(ratio) ** 2
        top = {
            "vector": lambda x: 2 * x**2 * (1 - x),
            "axial": lambda x: 2 * x * (1 - x) * (x - 4) - 4 * x**3 / r,
            "scalar": lambda x: x**2 * (2 - x),
            "pseudoscalar": lambda x: -(x**3),
        }[boson]
        steps = [mpmath.mpf(100) ** -n for n in range(1, 2 + int(abs(mpmath.log10(r))) // 2)]
        points = sorted([0, 1, *(steps if r < 1 else (1 - step for step in steps))])
        integral = mpmath.quad(lambda x: (1 + r) * top(x) / (x**2 + r * (1 - x)), points)
        return float(integral / (1 + r) / (8 * mpmath.pi**2))


@pytest.mark.parametrize("boson", BOSONS)
def test_reference_values(boson):
    expected = [row[BOSONS.index(boson)] for row in REFERENCE.values()]
    assert g2(boson=boson, mass=list(REFERENCE)).a == close(expected, 1e-11)


@pytest.mark.parametrize("boson", BOSONS)
@pytest.mark.parametrize("ratio", [1e-12, 1e-4, 0.9, 2 - 1e-13, 2, 2 + 1e-13, 30, 1e5, 1e12])
def test_any_mass_has_every_digit(boson, ratio):
    assert g2(boson=boson, mass=ratio, constants={"m_mu": 1}).a == close(textbook(boson, ratio))


@pytest.mark.parametrize("boson", BOSONS)
def test_the_heavy_limit_is_the_limit(boson):
    result = g2("e", boson=boson, mass=[1e8, 1e100, 1e-3])
    assert result.a[:2] == close(result.a_heavy[:2])
    assert math.isnan(result.a_heavy[2])


def test_massless_bosons():
    for boson, expected in {"vector": 1, "scalar": 1.5, "pseudoscalar": -0.5}.items():
        assert g2(boson=boson, mass=[0, 1e-200]).a == close(expected / (8 * math.pi**2))


def test_closed_forms_of_the_standard_model():
    diagrams = g2().diagrams
    alpha, fermi, m, sin2, r = sympy.symbols("alpha G_F m sin2_theta_w r")
    unit = sympy.sqrt(2) * fermi * m**2 / (16 * sympy.pi**2)
    assert diagrams["photon"].sympy().doit() == alpha / (2 * sympy.pi)
    expected = {
        "photon": alpha / (2 * sympy.pi),
        "w": unit * 10 / 3,
        "z": unit * ((1 - 4 * sin2) ** 2 - 5) / 3,
        "higgs": unit * 2 * (sympy.log(r) - sympy.Rational(7, 6)) / r,
    }
    for name, formula in expected.items():
        assert sympy.expand(diagrams[name].sympy(heavy=True) - formula) == 0


def test_the_muon():
    muon = g2()
    assert muon.photon == close(1 / (2 * math.pi * 137.035999177))
    assert (round(muon.w * 1e11, 2), round(muon.z * 1e11, 2)) == (388.70, -193.89)
    assert muon.total == close(muon.photon + muon.z + muon.w + muon.higgs)


@pytest.mark.parametrize(("lepton", "m_z"), [("e", 91.1876), ("mu", 91.1876), ("tau", 91.1876), ("tau", 2.1)])
def test_exact_masses(lepton, m_z):
    """Against the textbook integrals. The Higgs is that of the thesis's appendix B: half its eq. (3.6)."""
    result = g2(lepton, constants={"m_z": m_z})
    m, sin2 = float(CONSTANTS.mass(lepton)), float(CONSTANTS.sin2_theta_w)
    yukawa = math.sqrt(2) * float(CONSTANTS.g_fermi) * m**2
    assert result.higgs == close(yukawa * textbook("scalar", 125.2 / m), 1e-14)
    z = (sin2 - 0.25) ** 2 * textbook("vector", m_z / m) + textbook("axial", m_z / m) / 16
    assert result.z == close(4 * yukawa * (m_z / m) ** 2 * z, 1e-14)
    small = m**2 / (m_z**2 * (1 - sin2))
    w = mpmath.quad(lambda x: (2 * x * (1 + x) - small * x * (1 - x)) / (1 - small * (1 - x)), [0, 0.1, 1])
    assert result.w == close(yukawa / (8 * math.pi**2) * float(w), 1e-14)


def test_below_the_w_threshold_the_real_part_is_given():
    with pytest.warns(RadcorrWarning, match="real part"):
        result = g2(constants={"m_mu": 1, "m_z": 1, "sin2_theta_w": 0.5})
    around_the_pole = mpmath.quad(lambda x: 4 * x**2 / (2 * x - 1), [0, 0.5 + 0.5j, 1])
    assert result.w == close(
        math.sqrt(2) * 1.16637e-5 / (8 * math.pi**2) * float(around_the_pole.real), 1e-14
    )


def test_masses_and_couplings_broadcast():
    result = g2("tau", boson="scalar", mass=np.array([[1.0], [2.0]]), coupling=[1, -3, 0])
    assert result.a.shape == result.mass.shape == (2, 3)
    assert result.a[1] == close(g2("tau", boson="scalar", mass="2").a * np.array([1, 9, 0]))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"lepton": "top"}, "e, mu, tau"),
        ({"boson": "tensor", "mass": 1}, "pseudoscalar"),
        ({"boson": "vector"}, "needs a mass"),
        ({"mass": 1}, "needs a boson"),
        ({"boson": "vector", "mass": -1}, "0 or above"),
        ({"boson": "vector", "mass": math.nan}, "finite real"),
        ({"boson": "vector", "mass": []}, "empty"),
        ({"boson": "vector", "mass": [[1], [1, 2]]}, "finite real"),
        ({"boson": "vector", "mass": 1, "coupling": 1j}, "finite real"),
        ({"boson": "vector", "mass": [1, 2], "coupling": [1, 2, 3]}, "broadcast"),
        ({"boson": "axial", "mass": 0}, "diverges"),
        ({"boson": "axial", "mass": 1e-200}, "floating point"),
        ({"constants": {"sin2_theta_w": 1}}, "between 0 and 1"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        g2(**arguments)


def test_too_many_masses():
    with pytest.raises(LimitError):
        g2(boson="vector", mass=np.ones((2000, 1)), coupling=np.ones(2000))


def run(capsys, *arguments):
    assert main(["g2", *map(str, arguments)]) == 0
    return capsys.readouterr().out


def test_command_json(capsys):
    printed, muon = json.loads(run(capsys, "--json")), g2()
    assert [printed[name] for name in ("photon", "z", "w", "higgs")] == [
        muon.photon,
        muon.z,
        muon.w,
        muon.higgs,
    ]
    printed = json.loads(run(capsys, "--boson", "vector", "--mass", "1MeV", "--coupling", "1e-3", "--json"))
    assert printed["a"] == close(1e-6 * REFERENCE[0.001][0], 1e-11)


def test_command_plots_a_scan(tmp_path, capsys):
    run(capsys, "--boson", "all", "--mass", "1MeV:1TeV:20:log", "--plot", tmp_path / "a.svg")
    assert all(f"{boson}, " in (tmp_path / "a.svg").read_text() for boson in BOSONS)


@pytest.mark.parametrize("ending", ["csv", "json"])
def test_saved_files_keep_their_format(ending, tmp_path, capsys):
    def read(path):
        if ending == "json":
            return json.loads(path.read_text())
        table = pd.read_csv(path)
        return json.loads(table.provenance[0]) | table.drop(columns="provenance").to_dict("list")

    path = tmp_path / f"g2.{ending}"
    run(capsys, "--boson", "vector,scalar", "--mass", "2,20", "--coupling", "1e-3", "-o", path)
    sample, fresh = read(FORMATS / f"g2-1.{ending}"), read(path)
    assert (sample["format"], sample["format_version"]) == ("radcorr-g2", 1)
    assert all(fresh[key] == sample[key] for key in sample.keys() - {"version", "constants"})


@pytest.mark.parametrize(
    "arguments",
    [
        "--mass 1",
        "--plot a.png",
        "--boson vector",
        "--boson vector --mass 3kg",
        "--boson vector --mass 1:2:1e12",
        "--boson vector --mass 1 --coupling nan",
        "--boson vector --mass 1 -o a.doc",
    ],
)
def test_command_refuses(arguments, capsys):
    assert main(["g2", *arguments.split()]) == 2
    assert len(capsys.readouterr().err.splitlines()) == 1


def test_threads_leave_the_results_and_the_precision_of_flint_alone():
    def values(boson):
        return [radcorr.g2(boson=boson, mass=mass).a for mass in np.geomspace(1e-3, 1e9, 40)]

    bosons, before, interval = (
        ["vector", "axial", "scalar", "pseudoscalar"],
        flint.ctx.prec,
        sys.getswitchinterval(),
    )
    expected = list(map(values, bosons))
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(values, bosons)) == expected
    finally:
        sys.setswitchinterval(interval)
    assert flint.ctx.prec == before
