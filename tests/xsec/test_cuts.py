import math

import numpy as np
import pytest

import radcorr
from tests.xsec.runs import deviations, run


def test_every_form_of_a_cut_means_the_same():
    forms = [
        {"theta_1": {"min": "30 deg", "max": "90deg"}},
        {"theta_1": (math.pi / 6, math.pi / 2), "energy_1": (None, math.inf)},
        [{"theta_1.min": math.pi / 6}, {"theta_1": {"min": 0.1, "max": math.pi / 2}}],
        lambda p: (p[:, 2, 3] > 0) & (3 * (p[:, 2, 1] ** 2 + p[:, 2, 2] ** 2) > p[:, 2, 3] ** 2),
    ]
    first, *others = (run("annihilation", sqrt_s=1, cuts=cuts) for cuts in forms)
    for other in others:
        assert other.born_nb == pytest.approx(first.born_nb, rel=1e-10)
        assert deviations(first, other) < 3


def test_a_cut_may_depend_on_the_azimuth():
    def sector(p):  # one radian, once a dead strip is taken out
        azimuth = np.arctan2(p[:, 2, 2], p[:, 2, 1])
        return (azimuth > 0) & (azimuth < 1.002) & (np.abs(azimuth - 0.5) > 0.001)

    whole, part = (run("annihilation", sqrt_s=1, cuts=cuts) for cuts in (None, sector))
    assert part.born_nb == pytest.approx(whole.born_nb / (2 * math.pi), rel=1e-6)
    assert part.born_error_nb < 1e-6 * part.born_nb
    assert abs(part.nlo_nb - whole.nlo_nb / (2 * math.pi)) < 3 * part.nlo_error_nb


def test_a_window_narrower_than_the_search_grid_is_found():
    result = run("annihilation", sqrt_s=1, cuts={"theta_1": (1, 1 + 1e-6)}, rel_error=1)
    per_angle = 2 * math.pi * math.sin(1) * radcorr.delta("annihilation", sqrt_s=1, theta=1).born
    assert result.born_nb == pytest.approx(per_angle * 1e-6, rel=1e-6)


def test_identical_particles_pass_by_either_assignment_and_count_once():
    forward, both = (
        run("moller", sqrt_s=0.01, cuts={"theta_1": (0.5, high), "theta_2.min": 0.5})
        for high in (math.pi / 2, math.pi - 0.5)
    )
    cosines, weights = np.polynomial.legendre.leggauss(60)
    born = radcorr.delta("moller", sqrt_s=0.01, theta=np.arccos(cosines * math.cos(0.5))).born
    assert forward.born_nb == pytest.approx(math.pi * math.cos(0.5) * weights @ born, rel=1e-9)
    assert both.born_nb == pytest.approx(forward.born_nb, rel=1e-9)


@pytest.mark.parametrize(
    ("process", "cuts", "message"),
    [
        ("bhabha", None, "infinite.* 0°"),
        ("e- mu+ > mu+ e-", {"theta_1.min": 0.1}, "infinite.* 180°"),
        ("moller", {"theta_1.min": 0.1}, "infinite"),
        ("muone", {"acoplanarity.min": 0.1}, "infinite.*no momentum"),
        ("annihilation", {"photon_theta.min": 0.1}, "infinite.*however soft"),
        ("annihilation", lambda p: p[:, 4, 0] == 0, "infinite.*however soft"),
        ("annihilation", lambda p: p[:, 4, 0] > 0, "infinite.*however soft"),
        ("annihilation", {"acoplanarity.max": 0}, "infinite"),
        ("annihilation", {"energy_1.min": 0.5}, "accept nothing"),
        ("annihilation", {"energy_1": (0.3, 0.2)}, "accept nothing"),
        ("annihilation", {"energy_1.max": -1}, "accept nothing"),
        ("muone", {"t_2.min": 0.1}, "accept nothing"),
        ("annihilation", {"theta1.min": 0.1}, "did you mean 'theta_1'"),
        ("annihilation", {"theta_1": {"mni": 0.1}}, "did you mean 'min'"),
        ("annihilation", {"theta_1": 0.1}, "min, max"),
        ("annihilation", {"theta_1.min": 20}, "give it a unit"),
        ("annihilation", {"theta_1.min": "1 GeV"}, "unknown unit"),
        ("annihilation", {"theta_1.min": math.nan}, "finite"),
        ("annihilation", "theta_1 > 0", "table of bounds or a function"),
        ("annihilation", lambda p: p[:, 2, 0], "booleans"),
        ("annihilation", lambda p: p[:, 2] > 0, "must return n values"),
    ],
)
def test_says_what_is_wrong_with_the_cuts(process, cuts, message):
    with pytest.raises(radcorr.InputError, match=message):
        run(process, sqrt_s=1, cuts=cuts)


@pytest.mark.parametrize(
    ("process", "beam_energy", "cuts", "remedy"),
    [
        ("muone", 150, {"theta_2": (0.002, 0.032), "acoplanarity.max": 0.0035}, {"energy_2.min": 1}),
        ("muone", 150, {"theta_2.max": 0.001}, {"energy_2.min": 100}),
        ("moller", 11, {"theta_1": (0.009, 0.01)}, {"energy_1.min": 1}),
    ],
)
def test_a_narrow_window_on_a_recoil_of_any_energy_is_infinite(process, beam_energy, cuts, remedy):
    with pytest.raises(radcorr.InputError, match=r"infinite.*no momentum"):
        run(process, beam_energy=beam_energy, cuts=cuts, time_limit=1)
    assert run(process, beam_energy=beam_energy, cuts=cuts | remedy, rel_error=0.01).status == "converged"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"sqrt_s": None}, "exactly one"),
        ({"beam_energy": 50}, "exactly one"),
        ({"sqrt_s": 0.2}, "threshold .* 0.211316751 GeV"),
        ({"sqrt_s": 1e9}, "at most 10000 GeV"),
        ({"sqrt_s": [1, 2]}, "finite number"),
        ({"rel_error": 0}, "rel_error must be from"),
        ({"time_limit": "3 days"}, "in s, min or h"),
        ({"seed": -1}, "seed"),
        ({"workers": 0}, "workers"),
        ({"vacuum": "none", "cuts": {"photon_energy.min": 0.1}}, "vacuum"),
        ({"vacuum": "all", "hadrons": radcorr.HadronicFit()}, "hadronic fit"),
    ],
)
def test_says_what_is_wrong_with_the_options(options, message):
    with pytest.raises(radcorr.InputError, match=message):
        run("annihilation", **{"sqrt_s": 1} | options)


def test_warns_of_a_negative_cross_section():
    with pytest.warns(radcorr.RadcorrWarning, match="negative"):
        assert run("annihilation", sqrt_s=10, cuts={"photon_energy.max": 1e-5}).nlo_nb < 0


def smeared(width, seed=None):
    rng = np.random.default_rng(1)
    return lambda p: p[:, 2, 3] * np.random.default_rng(seed or rng).normal(1, width, len(p))


def above(observable):
    return lambda p: observable(p) > 0.3


@pytest.mark.parametrize(
    "options",
    [
        {"cuts": above(smeared(0.02))},
        {"cuts": above(smeared(1e-9))},
        {"cuts": above(smeared(0.02, seed=1))},
        {"histograms": {"pz": {"observable": smeared(0.02), "edges": [0, 0.2, 0.4]}}},
    ],
)
def test_refuses_a_function_that_answers_differently_for_the_same_events(options):
    with pytest.raises(radcorr.InputError, match="answers differently"):
        run("annihilation", sqrt_s=1, time_limit=5, **options)
