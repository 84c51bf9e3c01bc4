"""The physics: against other programs, closed forms, and a plain Monte Carlo that shares no map."""

import csv
import math

import numpy as np
import pytest
from scipy.integrate import quad

import radcorr
from tests.xsec.runs import DATA, deviations, muon_pairs, run, run_card

with (DATA / "cross_sections.csv").open() as file:
    REFERENCE = list(csv.DictReader(file))
_CONSTANTS = radcorr.Constants().as_floats()
ALPHA = 1 / _CONSTANTS["inverse_alpha"]
M_E, M_MU, HBARC2 = (_CONSTANTS[name] for name in ("m_e", "m_mu", "hbarc2"))

LEADING_ORDER = pytest.mark.filterwarnings("ignore:.*leading order")


@pytest.mark.parametrize("row", REFERENCE, ids=lambda row: row["card"])
def test_agrees_with_mesmer_and_babayaga(row):
    result = run_card(row["card"].removesuffix(".toml"))
    assert result.status == "converged"
    assert result.nlo_error_nb <= 1e-4 * result.nlo_nb
    assert result.born_nb == pytest.approx(float(row["born_nb"]), rel=1e-5)
    assert abs(result.nlo_nb - float(row["nlo_nb"])) < 3 * math.hypot(
        result.nlo_error_nb, float(row["nlo_error_nb"])
    )


def muon_pair_born(s):
    """With m_e = 0."""
    return 4 * math.pi * ALPHA**2 / (3 * s) * math.sqrt(1 - 4 * M_MU**2 / s) * (1 + 2 * M_MU**2 / s) * HBARC2


@pytest.mark.filterwarnings("ignore:the Z")
def test_muon_pairs_with_no_cuts_follow_bonneau_and_martin():
    s = 100.0**2
    log, largest, born = math.log(s / M_E**2), 1 - 4 * M_MU**2 / s, muon_pair_born(s)

    def spectrum(y):  # y = ln(s/s′)
        x = -math.expm1(-y)
        return ((1 + (1 - x) ** 2) * muon_pair_born(s * math.exp(-y)) - 2 * born) * (1 - x) / x

    hard = (log - 1) * quad(spectrum, 0, -math.log1p(-largest), epsrel=1e-9)[0]
    initial_state = 2 * born * ((log - 1) * math.log(largest) + 0.75 * log + math.pi**2 / 6 - 1) + hard
    result = run("annihilation", sqrt_s=100, rel_error=2e-5)
    assert result.born_nb == pytest.approx(born, rel=1e-9)
    assert (
        abs(result.nlo_nb - born - ALPHA / math.pi * (initial_state + 0.75 * born)) < 3 * result.nlo_error_nb
    )


@LEADING_ORDER
def test_beam_bremsstrahlung_follows_its_closed_form():
    """With no cut on the leptons, |t| reaches 1e-23 GeV²."""

    def spectrum(y):
        return (1 - y + 0.75 * y**2) / y * (math.log(10.58**2 * (1 - y) / (M_E**2 * y)) - 0.5)

    expected = 32 / 3 * ALPHA**3 / M_E**2 * HBARC2 * quad(spectrum, 0.01, 1)[0]
    result = run("bhabha", sqrt_s=10.58, cuts={"photon_energy.min": 0.0529})
    assert result.born_nb == 0
    assert abs(result.nlo_nb - expected) < 3 * result.nlo_error_nb


@LEADING_ORDER
def test_says_when_float64_limits_the_error():
    with pytest.warns(radcorr.RadcorrWarning, match="limit of float64"):
        result = run("bhabha", sqrt_s=1e4, cuts={"photon_energy.min": 50}, rel_error=3e-3)
    assert result.nlo_error_nb > 0.01 * result.nlo_nb


def test_born_term_of_a_fixed_target_is_good_to_1e_9():
    s = M_MU**2 + M_E**2 + 2 * M_E * 150
    flux, reduced = (s - (M_MU + M_E) ** 2) * (s - (M_MU - M_E) ** 2), s - M_MU**2 - M_E**2

    def primitive(q2):
        return 4 * math.pi * ALPHA**2 * HBARC2 / flux * (-(reduced**2) / q2 - s * math.log(q2) + q2 / 2)

    expected = primitive(2 * M_E * (30 - M_E)) - primitive(2 * M_E * (2 - M_E))
    assert run("muone", beam_energy=150, cuts={"energy_2": (2, 30)}).born_nb == pytest.approx(
        expected, rel=1e-9
    )


def flat_events(sqrt_s, mass, size, rng):
    """e e → e e γ, flat in the photon's energy and in both solid angles, with the phase-space weights."""

    def directions():
        vectors = rng.normal(size=(size, 3))
        return vectors / np.linalg.norm(vectors, axis=1, keepdims=True)

    largest = (sqrt_s**2 - 4 * mass**2) / (2 * sqrt_s)
    energy = rng.uniform(0, largest, (size, 1))
    photon, pair_mass = energy * directions(), np.sqrt(sqrt_s**2 - 2 * sqrt_s * energy)
    momentum = np.sqrt(pair_mass**2 / 4 - mass**2)
    at_rest = momentum * directions()
    along = -(photon * at_rest).sum(axis=1, keepdims=True)
    first = at_rest - photon * (along / (pair_mass * (sqrt_s - energy + pair_mass)) + 0.5)
    beam = np.tile([0, 0, math.sqrt(sqrt_s**2 / 4 - mass**2)], (size, 1))
    vectors = np.stack([beam, -beam, first, -first - photon, photon], axis=1)
    energies = np.sqrt((vectors**2).sum(axis=2) + np.array([1, 1, 1, 1, 0]) * mass**2)
    weights = (
        largest * energy / (4 * np.pi**2) * momentum / (4 * np.pi * pair_mass) / (4 * beam[0, 2] * sqrt_s)
    )
    return np.dstack([energies, vectors]), weights[:, 0] * HBARC2


@pytest.mark.parametrize(("process", "factor"), [("moller", 0.5), ("bhabha", 1)])
@LEADING_ORDER
def test_tagged_photons_agree_with_flat_sampling(process, factor):
    def wide(p):
        across = np.hypot(p[:, 2:4, 1], p[:, 2:4, 2])
        return (p[:, 4, 0] > 1e-4) & (across.min(axis=1) > 3e-4)

    momenta, weights = flat_events(0.002, M_E, 400_000, np.random.default_rng(1))
    keep = wide(momenta)
    weights[~keep] = 0
    weights[keep] *= factor * radcorr.radiative_m2(process, momenta[keep])
    error = weights.std() / math.sqrt(len(weights))
    result = run(process, sqrt_s=0.002, cuts=wide)
    assert error < 0.01 * result.nlo_nb
    assert abs(result.nlo_nb - weights.mean()) < 3 * math.hypot(error, result.nlo_error_nb)


@pytest.mark.parametrize(
    "card", ["muone_plus_coplanar", "muon_pairs_phi", "bhabha_phi", "moller_fixed_target"]
)
def test_does_not_depend_on_the_technical_cut(card):
    """The soft part of δ differs between the two by a third of the Born term or more."""
    options = {"rel_error": 3e-4, "histograms": None}
    assert deviations(*(run_card(card, technical_cut=cut, seed=2, **options) for cut in (1, 1e-3))) < 3


def test_does_not_depend_on_the_photon_mass():
    assert muon_pairs(photon_mass="1 eV").nlo_nb == pytest.approx(
        muon_pairs(photon_mass=10).nlo_nb, rel=1e-11
    )


def test_neither_the_frame_nor_the_order_of_the_leptons_matters():
    in_lab = run("muone", beam_energy=150, cuts={"t_2.max": -0.01}, rel_error=1e-4)

    def recoils(p):  # the electron is in1 and out2
        return 2 * M_E**2 - 2 * (p[:, 0, 0] * p[:, 3, 0] - p[:, 0, 3] * p[:, 3, 3]) < -0.01

    in_cm = run("e- mu+ > mu+ e-", sqrt_s=in_lab.settings["sqrt_s"], cuts=recoils, rel_error=1e-4)
    assert in_cm.born_nb == pytest.approx(in_lab.born_nb, rel=1e-9)
    assert deviations(in_lab, in_cm) < 3


def test_a_tight_veto_on_photons_gives_the_soft_cut_of_delta():
    result = run("annihilation", sqrt_s=1, vacuum="leptons", cuts={"photon_energy.max": 1e-4}, rel_error=1e-4)
    cosines, weights = np.polynomial.legendre.leggauss(200)
    delta = radcorr.delta("annihilation", sqrt_s=1, theta=np.arccos(cosines), soft_cut=1e-4)
    expected = 2 * np.pi * weights @ (delta.born * (1 + delta.total))
    assert abs(result.nlo_nb - expected) < 3 * result.nlo_error_nb + 1e-5 * result.born_nb  # α L Δ/E


def test_the_scatter_over_50_seeds_matches_the_errors():
    bins = {"theta_1": {"min": "20 deg", "max": "160 deg", "bins": 10}}
    results = [muon_pairs(seed=seed, histograms=bins) for seed in range(50)]
    # The ratio has a standard deviation of 0.1 for the total, and of 0.032 over ten bins.
    for parts, room in ((results, 0.3), ([r.histograms["theta_1"] for r in results], 0.1)):
        values, errors = np.array([(part.nlo_nb, part.nlo_error_nb) for part in parts]).swapaxes(0, 1)
        ratio = np.sqrt(np.mean(values.var(axis=0, ddof=1) / np.mean(errors**2, axis=0)))
        assert abs(ratio - 1) < room
