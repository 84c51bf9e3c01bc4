"""Compton scattering, annihilation into photons and pair creation."""

import csv
from pathlib import Path

import numpy as np
import pytest

import radcorr
from tests.delta.photon_spinors import born_and_virtual

pytestmark = pytest.mark.filterwarnings("ignore::radcorr.RadcorrWarning")
ALPHA, M_E, HBARC2 = 1 / 137.035999177, 0.51099895069e-3, 389379.3721
CREATION = "gamma gamma > e- e+"
UNPOLARISED = (0, 0, 0), (0, 0, 0)


def rows(name):
    with (Path(__file__).parents[1] / f"data/{name}.csv").open() as file:
        found = [row for row in csv.DictReader(file) if "gamma" in row["process"]]
    return pytest.mark.parametrize("row", found, ids=[" ".join(list(row.values())[:3]) for row in found])


def beams(*spins):
    """The keywords for two beams' (x, y, helicity)."""
    keywords = {f"polarisation_{n}": z for n, (_, _, z) in enumerate(spins, 1) if z}
    return keywords | {f"transverse_{n}": (x, y) for n, (x, y, _) in enumerate(spins, 1) if x or y}


def at_row(row, **more):
    point = {"sqrt_s": row["sqrt_s_gev"], "theta": row["theta_deg"], "soft_cut": row["soft_cut_gev"]}
    return radcorr.delta(row["process"], degrees=True, **{k: float(v) for k, v in point.items()}, **more)


@rows("photons")
def test_reference(row):
    result = at_row(row, soft_frame=row["soft_frame"])
    assert result.born == pytest.approx(float(row["born_nb_sr"]), rel=1e-10)
    for part in ("virtual", "soft", "total"):
        assert getattr(result, part) == pytest.approx(float(row[part]), rel=0, abs=1e-11)
    assert (result.box, result.vertex, result.vacuum) == (result.virtual, 0, 0)


@rows("polarised")
def test_polarised_reference(row):
    result = at_row(row, **beams(*([float(row[f"{axis}_{n}"]) for axis in "xyz"] for n in (1, 2))))
    assert result.born == pytest.approx(float(row["born_nb_sr"]), rel=1e-10)
    assert result.total == pytest.approx(float(row["total"]), rel=0, abs=1e-11)


@pytest.mark.parametrize(
    ("process", "first", "second"),
    [
        ("gamma e- > gamma e-", (0, 0, 0.9), (0.5, 0.6, -0.4)),
        ("gamma e+ > e+ gamma", (0, 0, -0.7), (0.5, 0.6, -0.4)),
        ("e- gamma > gamma e-", (0.3, -0.7, 0.5), (0, 0, 0.8)),
        ("e+ gamma > e+ gamma", (0.3, -0.7, 0.5), (0, 0, 0.8)),
        ("e- e+ > gamma gamma", (0.3, -0.7, 0.5), (0.5, 0.6, -0.4)),
        ("e+ e- > gamma gamma", (0.8, 0.2, -0.3), (-0.5, 0.6, -0.4)),
        ("gamma gamma > e+ e-", (0, 0, 0.5), (0, 0, -0.9)),
    ],
)
def test_explicit_spinors_with_loops_by_quadrature(process, first, second):
    energy, theta = 3.1, 1.1
    square, virtual = born_and_virtual(process, energy, theta, first, second)
    photons_in = process.split(">")[0].count("gamma")
    flux = (1 - 4 / energy**2) ** ((photons_in - 1) / 2)
    result = radcorr.delta(process, sqrt_s=energy * M_E, theta=theta, **beams(first, second))
    assert result.born == pytest.approx(
        ALPHA**2 * HBARC2 * square * flux / (2 * energy * M_E) ** 2, rel=1e-12
    )
    assert result.virtual == pytest.approx(ALPHA / (2 * np.pi) * virtual, rel=0, abs=1e-10)


@pytest.mark.parametrize("process", ["compton", "mu+ mu- > gamma gamma", "gamma gamma > tau- tau+"])
def test_the_total_does_not_depend_on_the_photon_mass(process):
    first, second = (
        radcorr.delta(
            process, sqrt_s=4, theta=[0.01, 1, 3], photon_mass=mass, **beams((0, 0, 1), (0, 0, 0.5))
        )
        for mass in (1e-3, 1e-12)
    )
    assert abs(first.virtual - second.virtual).min() > 1e-3
    assert first.total == pytest.approx(second.total, rel=0, abs=1e-12)


def test_thomson_limit():
    theta = np.array([0, 1, 2, np.pi])
    for omega in (1e-3, 1e-6, 1e-9):
        result = radcorr.delta("compton", beam_energy=omega * M_E, theta=theta)
        thomson = (ALPHA / M_E) ** 2 * HBARC2 * (1 + np.cos(theta) ** 2) / 2
        assert result.born == pytest.approx(thomson, rel=5 * omega)
        assert abs(result.total).max() < ALPHA * omega**2 * 100 + result.error.max()


def test_annihilation_at_rest_has_the_correction_of_parapositronium():
    beta = 1e-4
    result = radcorr.delta("diphoton", sqrt_s=2 * M_E / np.sqrt(1 - beta**2), theta=1)
    assert result.total - np.pi * ALPHA / (2 * beta) == pytest.approx(
        -ALPHA / np.pi * (5 - np.pi**2 / 4), abs=1e-5
    )


@pytest.mark.parametrize(
    ("process", "spins"),
    [
        ("compton", UNPOLARISED),
        ("compton", ((0, 0, 1), (0.6, 0.6, -0.5))),
        ("diphoton", UNPOLARISED),
        ("diphoton", ((0.7, 0.3, 0.5), (0.5, -0.6, -0.4))),
        (CREATION, ((0, 0, 1), (0, 0, -0.9))),
    ],
)
def test_float64_is_within_its_error_at_all_energies_and_angles(process, spins):
    rng = np.random.default_rng(14)
    sqrt_s = M_E * (1 if process == "compton" else 2) * (1 + np.geomspace(1e-4, 1e7, 40))
    small = 10 ** rng.uniform(-9, 0, 40)
    theta = np.choose(np.arange(40) % 5, [small, np.pi - small, rng.uniform(0, np.pi, 40), 0, np.pi])
    fast, exact = (
        radcorr.delta(process, sqrt_s=sqrt_s, theta=theta, digits=n, **beams(*spins)) for n in (None, 20)
    )
    assert (abs(fast.total - exact.total) <= fast.error).all()
    assert (abs(fast.born / exact.born - 1) <= fast.born_error).all()
    assert fast.error.max() < 2e-11


def test_the_born_error_counts_the_rounding_of_an_angle_in_the_backward_peak():
    exact = radcorr.delta("compton", sqrt_s="1000", theta="3.141592", digits=20)
    result = radcorr.delta("compton", sqrt_s=1000, theta=3.141592)
    assert 1e-11 < abs(result.born / exact.born - 1) < result.born_error < 1e-8


@pytest.mark.parametrize(("process", "helicity"), [("compton", -1), ("compton", 1), ("diphoton", -1)])
def test_float64_suffices_for_fully_polarised_beams(process, helicity, monkeypatch):
    monkeypatch.delattr("radcorr._delta.precise.in_mpmath")
    sqrt_s, theta = np.geomspace(0.002, 1e4, 50)[:, None], np.linspace(0.05, 3.09, 200)
    result = radcorr.delta(process, sqrt_s=sqrt_s, theta=theta, polarisation_1=1, polarisation_2=helicity)
    assert result.error.max() < 1e-11


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("digits", [None, 20])
@pytest.mark.parametrize("process", ["diphoton", CREATION])
def test_delta_is_the_limit_where_helicity_forbids_the_born_term(process, digits):
    spins = beams((0, 0, 1), (0, 0, -1))
    result = radcorr.delta(process, sqrt_s=0.01, theta=[0, 180, 1e-7], degrees=True, digits=digits, **spins)
    assert list(result.born[:2]) == [0, 0]
    assert abs(result.total - result.total[2]).max() < 1e-11
    assert list(result.asymmetry[:2]) == [-1, -1]
