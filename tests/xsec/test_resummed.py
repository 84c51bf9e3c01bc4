"""`order="resummed"`: its O(α), its logarithms, and the shower against what shares no code with it."""

import csv
import warnings

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import gamma

import radcorr
from radcorr._kinematics.events import minkowski_product
from radcorr._xsec.resummed.exclusive import exclusive_source
from radcorr._xsec.resummed.shower import energy_scale, showered
from radcorr._xsec.resummed.theory import theory_error
from tests.xsec.runs import DATA, muon_pairs, run, run_card

ALPHA, M_E, M_MU = 1 / 137.035999177, 0.51099895069e-3, 0.1056583755
with (DATA / "resummed.csv").open() as file:
    REFERENCE = {row["card"].removesuffix(".toml"): row for row in csv.DictReader(file)}


def resummed(**options):
    return muon_pairs(**{"order": "resummed", "rel_error": 1e-3} | options)


@pytest.fixture(scope="module")
def pairs():
    return resummed(histograms={"photon_energy": [0.001, 0.01, 0.05, 0.2]})


def sigmas(first, second):
    errors = np.hypot(first.resummed_error_nb, second.resummed_error_nb)
    return np.abs(first.resummed_nb - second.resummed_nb) / errors


@pytest.mark.parametrize(
    "card", [pytest.param(name, marks=() if "diphoton" in name else pytest.mark.slow) for name in REFERENCE]
)
def test_other_programs(card):
    result, row = run_card(card, rel_error=3e-4), REFERENCE[card]
    value, error = float(row["resummed_nb"]), np.hypot(float(row["error_nb"]), result.resummed_error_nb)
    difference = abs(result.resummed_nb - value)
    assert difference < (1.5e-3 if "running" in card else 1e-3) * value + 3 * error
    assert difference - 2 * error < result.theory_error_nb < 2e-3 * value


@pytest.mark.filterwarnings("ignore:the Z is left out")  # beside so small an α
def test_its_first_order_is_nlo(pairs):
    """What it adds falls as α², in the total and in the photon's spectrum."""
    small = resummed(
        constants={"inverse_alpha": 1000 / ALPHA}, histograms={"photon_energy": [0.001, 0.01, 0.05, 0.2]}
    )
    assert abs(small.nlo_nb / small.born_nb - 1) > 5e-5
    assert abs(small.resummed_nb - small.nlo_nb) < 1e-8 * small.born_nb
    spectrum, usual = (result.histograms["photon_energy"] for result in (small, pairs))
    assert np.abs(spectrum.resummed_nb / spectrum.nlo_nb - 1).max() < 1e-3
    assert usual.resummed_nb[0] / usual.nlo_nb[0] < 0.8
    assert (usual.theory_error_nb > 0).all()


def test_neither_the_technical_cut_nor_the_photon_mass_matters(pairs):
    assert sigmas(resummed(technical_cut=0.003, photon_mass="1 eV", seed=2), pairs) < 4


def test_a_tight_veto_exponentiates():
    """With no photon above ω the rate is exp(δ(ω)), also where NLO is negative. It needs no warning."""
    cuts = {"photon_energy.max": 1e-8, "theta_1": (1.5, 1.501)}
    result = run("annihilation", sqrt_s=1.02, cuts=cuts, order="resummed", rel_error=2e-3)
    with pytest.warns(radcorr.RadcorrWarning):
        total = radcorr.delta("annihilation", sqrt_s=1.02, theta=1.5005, soft_cut=1e-8, vacuum="off").total
    assert result.nlo_nb < 0
    assert abs(result.resummed_nb - result.born_nb * np.exp(total)) < 4 * result.resummed_error_nb


def test_hard_collinear_photons_follow_the_structure_function():
    """Kuraev and Fadin's radiator to second order. A light electron makes its logarithm dominate."""
    mass, s, reach = 1e-7, 0.3**2, 0.45
    cuts = {"pair_mass.min": np.sqrt(s * (1 - reach))}
    result = run(
        "annihilation", sqrt_s=0.3, cuts=cuts, order="resummed", constants={"m_e": mass}, rel_error=3e-4
    )
    beta = 2 * ALPHA / np.pi * (np.log(s / mass**2) - 1)

    def born(x):
        v2 = 1 - 4 * M_MU**2 / (s * (1 - x))
        return np.sqrt(v2) * (3 - v2) / (1 - x)

    def hard(x):
        second = -4 * (2 - x) * np.log(x) - (1 + 3 * (1 - x) ** 2) * np.log1p(-x) / x - 6 + x
        return born(x) * (-beta * (1 - x / 2) + beta**2 / 8 * second)

    soft = np.exp(beta * (0.75 - np.euler_gamma)) / gamma(1 + beta)
    summed = soft * quad(lambda u: born(u ** (1 / beta)), 0, reach**beta)[0] + quad(hard, 0, reach)[0]
    first = (
        beta * (0.75 + np.log(reach))
        + beta * quad(lambda x: (born(x) * (1 - x + x * x / 2) / born(0) - 1) / x, 0, reach)[0]
    )
    # Beyond the exponential of the first order, where what has no logarithm drops out.
    expected = np.log(summed / born(0)) - first
    found = np.log(result.resummed_nb / result.born_nb) - (result.nlo_nb / result.born_nb - 1)
    assert abs(expected) > 4e-3
    assert abs(found - expected) < 0.15 * abs(expected)


def test_the_coulomb_term_is_sommerfelds_factor():
    """Under a fixed veto on photons, nothing else depends on the speed so close to threshold."""
    ratios = []
    for speed in (0.003, 0.03):
        sqrt_s = 2 * M_MU / np.sqrt(1 - speed**2)
        veto = 1e-12
        result = run(
            "annihilation", sqrt_s=sqrt_s, cuts={"photon_energy.max": veto}, order="resummed", rel_error=3e-3
        )
        x = np.pi * ALPHA / speed
        ratios.append(result.resummed_nb / result.born_nb / (x / -np.expm1(-x)))
    assert ratios[0] == pytest.approx(ratios[1], rel=0.015)


def test_the_showers_photons_have_the_eikonal_density_with_its_interference(pairs):
    collision, size = pairs._source.integrand.analysis.collision, 1 << 15
    event = pairs._source.integrand.sectors[0].events(np.array([[0.1], [0.08], [0.5], [0.5]]))[0].momenta
    cloud = showered(collision, event.repeat(size, -1), np.random.default_rng(1).random((4, size)), 1e-14)
    found = (cloud.momenta[5:, 0] > 0).sum() / size / np.log(cloud.share[0] / 1e-14)
    legs, expected = event[:4, :, 0], 0.0
    for i, j in zip(*np.triu_indices(4, 1), strict=True):
        cosh = minkowski_product(legs[i], legs[j]) / collision.masses[i] / collision.masses[j]
        sign = np.prod(np.array([-1, 1, 1, -1])[[i, j]])
        expected -= sign * 2 * ALPHA / np.pi * (np.arccosh(cosh) * cosh / np.sqrt(cosh**2 - 1) - 1)
    assert found == pytest.approx(expected, rel=0.015)  # without the interference it is 25% less


@pytest.mark.parametrize(
    ("process", "options"),
    [
        ("muone", {"beam_energy": 150, "cuts": {"energy_2.min": 1}}),
        ("compton", {"sqrt_s": 0.1, "cuts": {"theta_1": (0.5, 2.5)}}),
    ],
)
def test_the_showers_rate_of_one_photon_is_the_exact_one(process, options):
    """It tests the recoil and its Jacobian, whose error would be of the order of x."""
    source = run(process, rel_error=0.1, **options)._source
    integrand, collision = source.integrand, source.integrand.analysis.collision
    points = integrand.points(0, np.random.default_rng(1).random((4, 1 << 15)))[0]
    real = integrand.sectors[0].events(points)[0].momenta
    singles = showered(collision, real, points, 1e-6).singles
    x = singles.momenta[:, 4, 0] / energy_scale(collision)
    at = integrand.analysis.accepts(real)[singles.owner] & (x > 0.03) & (x < 0.2)
    theta = 2 * np.arctan(np.exp(singles.logit[at] / 2))
    with warnings.catch_warnings(action="ignore", category=radcorr.RadcorrWarning):
        born = radcorr.delta(process, sqrt_s=singles.sqrt_s[at], theta=theta).born / 389379.3721
    ratios = radcorr.radiative_m2(process, singles.momenta[at]) * singles.factor[at] / born
    assert np.median(ratios) == pytest.approx(1, abs=0.01)


def test_exclusive_events_add_up_to_the_cross_section(pairs):
    source, rng, size = exclusive_source(pairs._source, 1), np.random.default_rng(1), 1 << 15
    total = np.zeros(source.analysis.tally_size)
    for part in range(source.parts):
        momenta, weights = source.events(part, rng.random((source.dimension, size)))
        assert weights.min() >= 0
        assert np.abs(momenta[:2].sum(axis=0) - momenta[2:].sum(axis=0)).max() < 1e-12
        assert (np.diff(momenta[4:, 0], axis=0) <= 0).all()
        assert np.allclose([minkowski_product(p, p) for p in momenta[2:4]], M_MU**2, rtol=1e-10)
        total += source.analysis.tally(momenta, weights)[0] / size
    assert total[0] == pytest.approx(pairs.resummed_nb, rel=6e-3)
    assert total[1:] == pytest.approx(pairs.histograms["photon_energy"].resummed_nb, rel=0.06)


@pytest.mark.slow
def test_a_function_sees_every_photon():
    def three_photons(momenta):
        return (momenta[:, 4:, 0] > 1e-3).sum(axis=1) < 3

    every, fewer = (resummed(cuts=cuts, rel_error=2e-3) for cuts in ({}, three_photons))
    assert abs(fewer.nlo_nb - every.nlo_nb) < 4 * np.hypot(fewer.nlo_error_nb, every.nlo_error_nb)
    assert 0.005 < 1 - fewer.resummed_nb / every.resummed_nb < 0.05


def test_a_checkpoint_resumes_to_the_same_result_and_only_for_the_same_run(tmp_path):
    path = tmp_path / "run.npz"
    first = resummed(checkpoint=path)
    again = resummed(checkpoint=path)
    assert (again.resummed_nb, again.points) == (first.resummed_nb, first.points)
    for other in ({"order": "nlo"}, {"vacuum": "leptons"}):
        with pytest.raises(radcorr.InputError, match="run with other"):
            resummed(checkpoint=path, **other)


def test_an_unknown_order_is_refused():
    with pytest.raises(radcorr.InputError, match="order"):
        muon_pairs(order="nnlo")


def test_the_theory_error_covers_hard_photons_from_a_target_at_rest():
    """The damping of a second photon moves this card by 5e-3."""
    nlo = run_card("moller_fixed_target", rel_error=0.01)
    (error,) = theory_error(nlo._source, *np.full((3, 1), nlo.nlo_nb))
    assert 5e-3 < error / nlo.nlo_nb < 1e-2
