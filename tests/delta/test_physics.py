import itertools

import mpmath
import numpy as np
import pytest

import radcorr
from radcorr._model.process import parse_process

ANGLES = np.array([0.2, 1.3, 2.9])
ALPHA, M_E = 1 / 137.035999177, 0.51099895069e-3


def all_processes():
    particles = [flavour + charge for flavour in ("e", "mu", "tau") for charge in "+-"]
    for legs in itertools.product(particles, repeat=4):
        try:
            yield str(parse_process("{} {} > {} {}".format(*legs)))
        except radcorr.InputError:
            continue


def test_the_total_of_every_process_is_free_of_the_photon_mass():
    processes = list(all_processes())
    assert len(processes) == 90
    for process, frame in zip(processes, itertools.cycle(["cm", "lab", "cm"])):
        result = radcorr.delta(
            process, sqrt_s=5, theta=1.1, soft_frame=frame, photon_mass=[1e-9, 0.3], digits=25
        )
        assert abs(result.total[0] - result.total[1]) < 1e-24, process
        assert abs(result.soft[0] - result.soft[1]) > 1e-3, process


def test_the_box_changes_sign_with_the_charge():
    same, opposite = (radcorr.delta(p, sqrt_s=0.4, theta=ANGLES) for p in ("emu", "e+ mu- > e+ mu-"))
    np.testing.assert_allclose(opposite.box, -same.box, rtol=1e-12)
    np.testing.assert_allclose(opposite.vertex, same.vertex, rtol=1e-12)
    assert np.all(abs(same.box) > 1e-4)


@pytest.mark.parametrize(
    ("process", "other", "mirrored"),
    [
        ("e- mu+ > e- mu+", "e+ mu- > e+ mu-", False),
        ("e- mu+ > e- mu+", "mu+ e- > mu+ e-", False),
        ("e- mu+ > e- mu+", "e- mu+ > mu+ e-", True),
        ("annihilation", "mu- mu+ > e- e+", False),
        ("bhabha", "e+ e- > e- e+", True),
        ("moller", "e+ e+ > e+ e+", True),
    ],
)
def test_symmetries(process, other, mirrored):
    first = radcorr.delta(process, sqrt_s=0.6, theta=ANGLES, soft_cut=0.01)
    second = radcorr.delta(other, sqrt_s=0.6, theta=np.pi - ANGLES if mirrored else ANGLES, soft_cut=0.01)
    np.testing.assert_allclose(first.total, second.total, atol=1e-13)


def test_schwingers_correction_for_a_heavy_target():
    """Scattering in a Coulomb field at high energy, with Schwinger's f(θ) as a dilogarithm."""
    energy, theta, cut = 50.0, 1.0, 0.5
    heavy = {"m_mu": 1e12, "m_tau": 1e13}
    like, unlike = (
        radcorr.delta(p, beam_energy=energy, theta=theta, soft_cut=cut, constants=heavy)
        for p in ("emu", "e+ mu- > e+ mu-")
    )
    log = np.log((2 * energy * np.sin(theta / 2) / M_E) ** 2)
    angular = np.pi**2 / 6 - float(mpmath.polylog(2, np.cos(theta / 2) ** 2))
    expected = -2 * ALPHA / np.pi * ((np.log(energy / cut) - 13 / 12) * (log - 1) + 17 / 36 + angular / 2)
    assert (like.total + unlike.total) / 2 == pytest.approx(expected, rel=1e-8)
    # McKinley and Feshbach's second Born term is odd in the charge.
    sine = np.sin(theta / 2)
    assert (unlike.total - like.total) / 2 == pytest.approx(np.pi * ALPHA * sine / (1 + sine), rel=1e-5)


def test_the_exponentiated_correction():
    cuts = np.array([1e-12, 1e-3, 0.5])
    with pytest.warns(radcorr.RadcorrWarning, match="1 \\+ δ is negative"):
        result = radcorr.delta("bhabha", sqrt_s=1, theta=1, soft_cut=cuts)
    slope = (result.total[2] - result.total[1]) / np.log(cuts[2] / cuts[1])
    np.testing.assert_allclose(
        1 + result.exponentiated, (cuts / 0.5) ** slope * (1 + result.total[2]), rtol=1e-12
    )


def test_the_hadronic_fit():
    options = {"beam_energy": 150, "t": -0.1}
    for digits in (None, 20):
        hadrons, leptons = (
            radcorr.delta("muone", vacuum=v, digits=digits, **options) for v in ("all", "leptons")
        )
        assert float(hadrons.vacuum - leptons.vacuum) / 2 == pytest.approx(7.681977e-4, abs=5e-11)
    doubled = radcorr.delta("muone", vacuum="all", hadrons=radcorr.HadronicFit(k=0.27448), **options)
    assert (doubled.vacuum - float(leptons.vacuum)) / 4 == pytest.approx(7.681977e-4, abs=5e-11)
    assert radcorr.delta("muone", vacuum="off", **options).vacuum == 0


def test_the_hadronic_fit_says_where_it_ends():
    with pytest.raises(radcorr.InputError, match="q² < 0 only"):
        radcorr.delta("bhabha", sqrt_s=1, theta=1, vacuum="all", hadrons=radcorr.HadronicFit())
    assert isinstance(
        radcorr.delta("bhabha", sqrt_s=2, theta=1, vacuum="all").hadrons, radcorr.HadronicSpectrum
    )
    with pytest.warns(radcorr.RadcorrWarning, match="only up to"):
        radcorr.delta("emu", sqrt_s=10, theta=2, vacuum="all")


@pytest.mark.parametrize("digits", [None, 20])
def test_a_hadronic_table(digits):
    table = radcorr.HadronicTable([4, -4, 0], [0.004, 0.002, 0])
    options = {"sqrt_s": [1, 2, 3], "theta": 1, "digits": digits}
    result = radcorr.delta("annihilation", vacuum="all", hadrons=table, invalid="mark", **options)
    added = (result.vacuum - radcorr.delta("annihilation", **options).vacuum).astype(float)
    np.testing.assert_allclose(added, [0.002, 0.008, np.nan], rtol=1e-12)
    assert "q² = 9 GeV² is outside the hadronic table, which covers -4 to 4" in result.problem[2]
    flat = radcorr.HadronicTable([-10, 10], [0.001, 0.001])
    both = radcorr.delta("bhabha", vacuum="all", hadrons=flat, **options).vacuum
    np.testing.assert_allclose(
        (both - radcorr.delta("bhabha", **options).vacuum).astype(float), 0.002, rtol=1e-12
    )


@pytest.mark.parametrize(
    ("q2", "values"), [([1], [1]), ([1, 2], [1]), ([1, 1], [1, 2]), ([1, np.nan], [1, 2]), (1, 2)]
)
def test_a_bad_hadronic_table(q2, values):
    with pytest.raises(radcorr.InputError):
        radcorr.HadronicTable(q2, values)
