"""Hard photons with real photons, protons, helicities, the Z and the running α."""

import csv
import math

import mpmath
import numpy as np
import pytest

import radcorr
from radcorr._delta.options import Options
from radcorr._model.process import parse_process
from radcorr._xsec.dynamics import Dynamics
from tests.xsec import helicity_spinors, spinors
from tests.xsec.runs import DATA, deviations, run, run_card
from tests.xsec.test_matrix_element import CORNERS

with (DATA / "radiative_more.csv").open() as file:
    REFERENCE = list(csv.reader(file))[1:]
CONSTANTS = radcorr.Constants()
SPINS = {"polarisation_1": 0.9, "polarisation_2": -0.7}
WIDE = {"theta_1": (0.5, 2.6), "theta_2": (0.5, 2.6)}


def dipole(q2):
    mass, moment = mpmath.convert(CONSTANTS.m_p), mpmath.convert(CONSTANTS.mu_p)
    tau, shape = -q2 / (4 * mass**2), (1 - q2 / mpmath.mpf("0.71")) ** -2
    return shape * (1 + tau * moment) / (1 + tau), shape * (moment - 1) / (1 + tau)


@pytest.mark.parametrize("row", REFERENCE, ids=lambda row: row[0])
def test_agrees_with_the_reference_table(row):
    momenta = np.array(row[1:21], dtype=float).reshape(5, 4)
    assert radcorr.radiative_m2(row[0], momenta) == pytest.approx(float(row[21]), rel=1e-11, abs=0)


@pytest.mark.parametrize(
    ("process", "sqrt_s"),
    [
        ("gamma e- > gamma e-", 0.000511),
        ("gamma e- > gamma e-", 1),
        ("e- e+ > gamma gamma", 1),
        ("gamma gamma > e- e+", 1),
        ("e- p > e- p", 2),
    ],
)
def test_soft_and_collinear_corners(process, sqrt_s):
    for name in ("soft", "exactly along in1", "soft and along out2", "all forward"):
        event = spinors.event(process, sqrt_s, *CORNERS[name])
        expected = helicity_spinors.radiative(process, event, dirac_and_pauli=dipole)
        assert radcorr.radiative_m2(process, event.astype(float)) == pytest.approx(
            expected, rel=1e-8, abs=0
        ), name


@pytest.mark.parametrize(
    "process",
    [
        *("mu+ gamma > gamma mu+", "mu- mu+ > gamma gamma", "gamma gamma > mu+ mu-"),
        *("mu+ e- > e- mu+", "mu+ mu- > e- e+", "mu+ mu- > mu- mu+"),
        *(
            pytest.param(process, marks=pytest.mark.slow)
            for process in ("mu+ mu+ > mu+ mu+", "p mu+ > mu+ p")
        ),
    ],
)
def test_helicities_agree_with_explicit_spinors(process):
    event = spinors.event(process, 1.3 if "p" in process.split() else 0.4, *CORNERS["wide"])
    expected = helicity_spinors.radiative(process, event, SPINS.values(), dipole)
    assert radcorr.radiative_m2(process, event.astype(float), **SPINS) == pytest.approx(expected, rel=1e-11)


def test_each_exchanged_photon_runs_with_its_own_complex_coupling():
    process = "e- e+ > e- e+"
    event = spinors.event(process, 1.03, 0.02, (1.0, 2.0), (2.0, 0.3))  # the pair is on the φ
    expected = helicity_spinors.radiative(
        process, event, coupling=lambda q2: complex(1 / (1 - radcorr.running_alpha(float(q2)).total))
    )
    dynamics = Dynamics(Options(parse_process(process), vacuum="running"))
    assert dynamics.radiative(event.astype(float)[..., None])[0] == pytest.approx(expected, rel=1e-9)


def decays(parent, first, second, random):
    """Isotropic ones of parent[4, n], and their two-body phase space."""
    mass = np.sqrt(parent[0] ** 2 - (parent[1:] ** 2).sum(axis=0))
    energy = (mass**2 + first**2 - second**2) / (2 * mass)
    size, axis = np.sqrt(energy**2 - first**2), random.normal(size=(3, len(mass)))
    vector = size * axis / np.linalg.norm(axis, axis=0)
    moved = (energy * parent[0] + (vector * parent[1:]).sum(axis=0)) / mass
    child = np.array([moved, *(vector + parent[1:] * (energy + moved) / (parent[0] + mass))])
    return child, parent - child, size / (4 * np.pi * mass)


@pytest.mark.filterwarnings("ignore::radcorr.ValidityWarning")
@pytest.mark.parametrize(
    ("process", "sqrt_s", "options"),
    [
        ("mu+ gamma > gamma mu+", 0.3, SPINS),
        ("mu- mu+ > gamma gamma", 0.4, SPINS),
        ("gamma gamma > mu+ mu-", 0.4, SPINS),
        ("mu+ p > mu+ p", 1.3, {}),
    ],
)
def test_hard_photons_agree_with_flat_phase_space(process, sqrt_s, options):
    count, least, random = 200_000, 0.03, np.random.default_rng(1)
    names = [name for name in process.split() if name != ">"]
    c, d = (float(mass) for mass, _ in spinors.particles(process)[2:])
    low, high = (c + d) ** 2, sqrt_s**2 - 2 * sqrt_s * least
    whole = np.array([[sqrt_s], [0], [0], [0]]) * np.ones(count)
    pair, photon, first = decays(whole, np.sqrt(random.uniform(low, high, count)), 0, random)
    out1, out2, second = decays(pair, c, d, random)
    beams = spinors.event(process, sqrt_s, *CORNERS["wide"])[:2].astype(float)
    events = np.moveaxis([*(beams[..., None] * np.ones(count)), out1, out2, photon], -1, 0)
    photons = [leg for leg in (2, 3) if names[leg] == "gamma"] + [4]
    passed = (events[:, photons, 0] > least).all(axis=1)
    cuts = {"photon_energy.min": least}
    for leg in (0, 1) if "p" in names else ():
        passed &= (events[:, leg] - events[:, leg + 2]) ** 2 @ spinors.METRIC < -0.03
        cuts[f"t_{leg + 1}.max"] = -0.03
    flux = float(CONSTANTS.hbarc2) / (4 * beams[0, 3] * sqrt_s) / math.factorial(len(photons))
    weights = np.zeros(count)
    weights[passed] = radcorr.radiative_m2(process, events[passed], **options)
    weights *= flux * first * second * (high - low) / (2 * np.pi)
    result = run(
        process,
        sqrt_s=sqrt_s,
        cuts=cuts,
        rel_error=3e-3,
        **options | ({"two_photon": "soft"} if "p" in names else {}),
    )
    error = np.hypot(weights.std() / count**0.5, result.nlo_error_nb)
    assert error < 0.02 * result.nlo_nb
    assert result.nlo_nb == pytest.approx(weights.mean(), abs=3.5 * error)


@pytest.mark.parametrize(
    ("process", "options"),
    [
        ("mu+ gamma > gamma mu+", {"sqrt_s": 1, **SPINS}),
        ("mu- mu+ > gamma gamma", {"sqrt_s": 1, **SPINS}),
        ("gamma gamma > mu+ mu-", {"sqrt_s": 1, **SPINS}),
        ("mu+ p > mu+ p", {"sqrt_s": 1.15, "cuts": WIDE, "two_photon": "soft"}),
        ("annihilation", {"sqrt_s": 1, "vacuum": "running"}),
    ],
)
def test_the_technical_cut_and_the_photon_mass_cancel(process, options):
    first = run(process, **options)
    second = run(process, technical_cut=1e-3, photon_mass=1e-7, seed=2, **options)
    assert deviations(first, second) < 3.5
    assert second.nlo_error_nb < 5e-4 * second.nlo_nb


def test_two_photons_of_one_energy_may_be_binned_in_any_frame():
    options = {"cuts": WIDE, "histograms": {"theta_1": [0.5, 1, 2.6]}}
    at_rest = run("diphoton", sqrt_s=2, **options).histograms["theta_1"]
    moving = run("diphoton", beam_energy=[2, 0.5], frame="cm", **options).histograms["theta_1"]
    assert moving.born_nb == pytest.approx(at_rest.born_nb, rel=1e-6)
    assert (deviations(moving, at_rest) < 3.5).all()


def test_the_spin_asymmetry_is_that_of_two_runs_and_is_saved(tmp_path):
    result, opposite = (run_card("compton_polarimeter", polarisation_1=sign) for sign in (1, -1))
    ours, theirs = (r.histograms["energy_1"] for r in (result, opposite))
    binned = result.spin_asymmetry("energy_1")
    for order, tolerance in (("born", 1e-9), ("nlo", 2e-5)):
        a, b = (getattr(h, f"{order}_nb") for h in (ours, theirs))
        assert getattr(binned, order).value == pytest.approx((a - b) / (a + b), abs=tolerance)
    assert 0 < result.spin_asymmetry().correction.error < 1e-5
    for name in ("saved.json", "saved.csv"):
        result.save(tmp_path / name)
        loaded = radcorr.load(tmp_path / name)
        assert loaded.spin_asymmetry() == result.spin_asymmetry()
        assert np.array_equal(loaded.spin_asymmetry("energy_1"), binned)


def test_the_z_adds_its_tree_level():
    plain, with_z = (
        run("annihilation", sqrt_s=10, cuts={"theta_1": (0.5, 1)}, weak=weak) for weak in (False, True)
    )
    nodes, weights = np.polynomial.legendre.leggauss(12)
    theta = 0.75 + nodes / 4
    at = radcorr.delta("annihilation", sqrt_s=10, theta=theta, weak=True, soft_cut="10%")
    expected = (at.born * at.weak * 2 * np.pi * np.sin(theta)) @ weights / 4
    assert with_z.nlo_nb - plain.nlo_nb == pytest.approx(expected, rel=1e-6)


@pytest.mark.filterwarnings("ignore::radcorr.ValidityWarning")
def test_the_radiative_return_finds_a_narrow_resonance():
    """∫σ ds′ = 12π² Γ_ee B_μμ/M, times the chance of a photon from the beams."""
    s, mass, width, leptonic, electron = 4.0**2, 3.0969, 92.6e-6, 5.53e-6, float(CONSTANTS.m_e)
    x, logarithm = 1 - mass**2 / s, math.log(s / electron**2)
    radiator = float(CONSTANTS.alpha) / (math.pi * x) * (logarithm - 1) * (2 - 2 * x + x**2)
    expected = 12 * math.pi**2 * leptonic**2 / (width * mass * s) * radiator * float(CONSTANTS.hbarc2)
    options = {"sqrt_s": 4, "cuts": {"pair_mass": (3.05, 3.15)}, "rel_error": 5e-3, "vacuum": "running"}
    with_peak = run("annihilation", **options)
    without = run("annihilation", **options, hadrons=radcorr.HadronicSpectrum(narrow_states=False))
    assert with_peak.nlo_nb - without.nlo_nb == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize(
    ("process", "options", "message"),
    [
        ("moller", {"sqrt_s": 1, "transverse_2": (0, 1)}, "transverse_2 is not covered"),
        ("compton", {"sqrt_s": 1, "weak": True}, "weak is not covered"),
        ("compton", {"sqrt_s": 1, "polarisation_1": 1.1}, "polarisation"),
        ("e- gamma > e- gamma", {"beam_energy": 1}, "no rest frame"),
        ("ep", {"beam_energy": 1}, "infinite"),
    ],
)
def test_says_what_is_not_covered(process, options, message):
    with pytest.raises(radcorr.InputError, match=message):
        run(process, **options)


def test_warns_where_pions_pass_the_cuts():
    with pytest.warns(radcorr.ValidityWarning, match="pion"):
        run("mu+ p > mu+ p", sqrt_s=1.5, cuts={"theta_1": (0.5, 2.6)}, two_photon="soft", rel_error=0.01)
