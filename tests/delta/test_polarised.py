"""Polarised pairs of fermions and the Z, against explicit spinors and the textbooks."""

import csv
import itertools
from pathlib import Path

import mpmath
import numpy as np
import pytest

import radcorr
from tests.delta import fermion_spinors
from tests.delta.fermion_spinors import ALPHA, G_FERMI, MASSES, SIN2

pytestmark = pytest.mark.filterwarnings("ignore::radcorr.RadcorrWarning")
TILTED = {
    "transverse_1": (0.48, -0.6),
    "polarisation_1": 0.64,
    "transverse_2": (-0.3, 0.5),
    "polarisation_2": 0.7,
}
TILTED_VECTORS = (0.48, -0.6, 0.64), (-0.3, 0.5, 0.7)
LEPTONS = [flavour + charge for flavour in ("e", "mu", "tau") for charge in "-+"]


def _rows(name):
    with (Path(__file__).parents[1] / f"data/{name}.csv").open() as file:
        return [row for row in csv.DictReader(file) if "gamma" not in row["process"]]


def _at(row, number=float, **more):
    point = {"sqrt_s": number(row["sqrt_s_gev"]), "theta": number(row["theta_deg"]), "degrees": True}
    return radcorr.delta(row["process"], **point, **more)


def _polarised(row, number=float, **more):
    for beam in "12":
        more[f"transverse_{beam}"] = number(row[f"x_{beam}"]), number(row[f"y_{beam}"])
        more[f"polarisation_{beam}"] = number(row[f"z_{beam}"])
    return _at(row, number, soft_cut=number(row["soft_cut_gev"]), **more)


@pytest.mark.parametrize("row", _rows("polarised"))
def test_reference_rows(row):
    result = _polarised(row, str, digits=17)
    assert abs(result.born / mpmath.mpf(row["born_nb_sr"]) - 1) < 2e-15
    assert abs(result.total - mpmath.mpf(row["total"])) < 2e-15


@pytest.mark.parametrize("row", _rows("polarised")[3:5])
def test_reference_rows_in_float64(row):
    result = _polarised(row)
    assert abs(result.born / float(row["born_nb_sr"]) - 1) <= result.born_error <= 1e-10
    assert abs(result.total - float(row["total"])) <= result.error <= 1e-11


@pytest.mark.parametrize("row", _rows("weak"))
def test_weak_reference_rows(row):
    helicities = {name: row[name] for name in ("polarisation_1", "polarisation_2")}
    result = _at(row, str, weak=True, digits=17, **helicities)
    assert abs(result.weak / mpmath.mpf(row["weak"]) - 1) < 2e-15


def _processes(leptons):
    for names in itertools.product(leptons, repeat=4):
        charges = [
            (name[:-1], (1 if name[-1] == "+" else -1) * (1 if n < 2 else -1)) for n, name in enumerate(names)
        ]
        if all(sum(q for name, q in charges if name == flavour) == 0 for flavour in ("e", "mu", "tau")):
            yield "{} {} > {} {}".format(*names)


@pytest.mark.parametrize(
    "process",
    [
        process if n % 9 == 0 else pytest.param(process, marks=pytest.mark.slow)
        for n, process in enumerate(_processes(LEPTONS))
    ],
)
def test_every_process(process):
    """The tree level against spinors; the mean over spins against the unpolarised loops; and another λ."""
    point = {"sqrt_s": 4.5, "theta": 1.1, "digits": 15}
    signs = np.array([[1, 1, -1, -1, 1], [1, -1, 1, -1, 1]])
    spins = {name: np.multiply.outer(value, signs[int(name[-1]) - 1]) for name, value in TILTED.items()}
    found = radcorr.delta(process, **point, **spins, weak=True, photon_mass=[1e-3] * 4 + [7])
    qed, both = (fermion_spinors.born(process, 4.5, 1.1, *TILTED_VECTORS, weak) for weak in (False, True))
    assert float(found.born[0]) == pytest.approx(qed, rel=1e-12)
    assert float(found.weak[0]) == pytest.approx(both / qed - 1, abs=1e-14)
    assert abs(found.total[0] - found.total[4]) < 1e-14
    plain = radcorr.delta(process, **point, photon_mass=1e-3)
    for part in ("box", "vertex", "vacuum"):
        mean = sum((found.born * getattr(found, part))[:4]) / 4
        assert abs(mean / plain.born - getattr(plain, part)) < 1e-14


@pytest.mark.parametrize("process", ["emu", "annihilation", "bhabha"])
def test_the_error_covers_float64_from_threshold_to_10_tev(process):
    rng = np.random.default_rng(3)
    threshold = {"emu": 0.10616937445069, "annihilation": 0.211316751, "bhabha": 0.00102199790138}[process]
    sqrt_s = threshold * (1 + np.geomspace(1e-4, 1e4 / threshold, 16))
    offset = rng.permutation(np.geomspace(1e-3, 90, 16))
    theta = np.where(rng.random(16) < 0.5, offset, 180 - offset)
    theta[::7] = 180
    point = {"sqrt_s": sqrt_s, "theta": theta, "degrees": True, **TILTED}
    quick, exact = radcorr.delta(process, **point), radcorr.delta(process, **point, digits=20)
    assert np.all(abs(quick.total - exact.total) <= quick.error)
    assert np.all(abs(quick.born / exact.born - 1) <= quick.born_error)
    assert np.all(exact.error < 1e-19 * np.maximum(1, abs(exact.total)))


def test_transverse_spins_keep_their_digits_near_the_axis():
    """A point that mpmath had redone would have an error of one last place."""
    result = radcorr.delta("annihilation", sqrt_s=10, theta=[1, 179], degrees=True, **TILTED)
    assert np.all((result.error > 1e-14) & (result.error < 3e-12))


@pytest.mark.parametrize(("process", "end"), [("emu", 180), ("annihilation", 0), ("bhabha", 180)])
def test_the_axis_is_the_limit(process, end):
    theta = [str(end), "179.999999999999999999" if end else "1e-18"]
    result = radcorr.delta(process, sqrt_s="0.3", theta=theta, degrees=True, digits=20, **TILTED)
    assert abs(result.total[0] - result.total[1]) < 1e-15


@pytest.mark.parametrize(
    ("spins", "expected"),
    [
        ({"polarisation_1": 1, "polarisation_2": 1}, 7 / 9),
        ({"transverse_1": (1, 0), "transverse_2": (1, 0)}, -1 / 9),
        ({"transverse_1": (0, 1), "transverse_2": (0, 1)}, 1 / 9),
    ],
)
def test_moller_analysing_powers(spins, expected):
    result = radcorr.delta("moller", sqrt_s=100, theta="90 deg", digits=15, **spins)
    assert float(result.born_asymmetry) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize(("process", "charge"), [("e- tau+ > e- tau+", 1), ("e- tau- > e- tau-", -1)])
def test_mott_sherman_function(process, charge):
    """The first order in Zα on a heavy target, along p × p′."""
    beta, theta = 0.7, 2.0
    s, c = np.sin(theta / 2), np.cos(theta / 2)
    sherman = (
        2 * charge * ALPHA * beta * np.sqrt(1 - beta**2) * s**3 * np.log(s) / (c * (1 - (beta * s) ** 2))
    )
    point = {"energy": MASSES["e"] / np.sqrt(1 - beta**2), "theta": theta, "constants": {"m_tau": 1e6}}
    up, down = radcorr.delta(process, **point, transverse_1=(0, [1, -1]), digits=15).total
    assert float(up - down) / 2 == pytest.approx(sherman, rel=1e-7)


def test_parity_violation_in_moller_scattering():
    """A = −G_F Q²/(√2 πα) (1 − y)/(1 + y⁴ + (1 − y)⁴) × (1 − 4 sin²θ_W), for Q² = ys ≪ M_Z²."""
    s, y = 0.05, 0.3
    expected = (
        -G_FERMI * y * s / (np.sqrt(2) * np.pi * ALPHA) * (1 - y) / (1 + y**4 + (1 - y) ** 4) * (1 - 4 * SIN2)
    )
    result = radcorr.delta("moller", sqrt_s=np.sqrt(s), t=-y * s, polarisation_1=1, weak=True, digits=15)
    assert float(result.born_asymmetry) == pytest.approx(expected, rel=1e-4)


def test_forward_backward_asymmetry():
    """Far below the pole, the term in cos θ is −G_F s/(2√2 πα) × cos θ/(1 + cos²θ)."""
    s, theta = 25, np.array([0.7, np.pi - 0.7])
    forward, backward = radcorr.delta("annihilation", sqrt_s=5, theta=theta, weak=True).weak
    expected = -G_FERMI * s / (np.sqrt(2) * np.pi * ALPHA) / 2 * np.cos(0.7) / (1 + np.cos(0.7) ** 2)
    assert (forward - backward) / 2 == pytest.approx(expected, rel=5e-3)


@pytest.mark.parametrize(
    ("sqrt_s", "weak", "causes"), [(17, False, "missing_z"), (17, True, ""), (91, True, "tree_level_z")]
)
def test_the_warnings_about_the_z(sqrt_s, weak, causes):
    assert radcorr.delta("annihilation", sqrt_s=sqrt_s, theta=1, soft_cut="5%", weak=weak).causes == causes


@pytest.mark.parametrize("vacuum", ["all", "running"])
def test_hadrons_with_spins(vacuum):
    """The mean over spins is the unpolarised part, and Im Δα of the ρ adds to the normal asymmetry."""
    point = {"sqrt_s": 0.77, "theta": 2.0, "transverse_1": (0, [1, -1])}
    found, leptons = (radcorr.delta("bhabha", **point, vacuum=mode).vacuum for mode in (vacuum, "leptons"))
    assert found.mean() == pytest.approx(
        radcorr.delta("bhabha", sqrt_s=0.77, theta=2.0, vacuum=vacuum).vacuum
    )
    shift = radcorr.running_alpha(0.77**2)
    expected = (shift.leptons + shift.hadrons).imag / shift.leptons.imag
    assert np.ptp(found) / np.ptp(leptons) == pytest.approx(expected, rel=0.05)
