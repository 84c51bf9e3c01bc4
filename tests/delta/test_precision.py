"""float64 against mpmath over the whole domain, and mpmath against itself with more digits."""

from fractions import Fraction

import mpmath
import numpy as np
import pytest

import radcorr
from radcorr._delta import precise
from radcorr._model.process import parse_process

pytestmark = pytest.mark.filterwarnings("ignore::radcorr.RadcorrWarning")
PARTS = ("box", "vertex", "vacuum", "soft", "total")
PROCESSES = ["emu", "muone", "e- tau+ > tau+ e-", "annihilation", "tau+ tau- > mu- mu+", "bhabha", "moller"]


def threshold(process):
    masses = [float(radcorr.Constants().mass(flavour)) for flavour in parse_process(process).flavours]
    return max(sum(masses[:2]), sum(masses[2:]))


def differences(fast, exact):
    return np.max([abs(getattr(fast, part) - getattr(exact, part)).astype(float) for part in PARTS], axis=0)


@pytest.mark.parametrize("frame", ["cm", "lab"])
@pytest.mark.parametrize("process", PROCESSES)
def test_the_estimate_covers_the_error_without_a_fallback(process, frame, monkeypatch):
    rng, count, lowest = np.random.default_rng(7), 80, threshold(process)
    sqrt_s = lowest * (1 + np.exp(rng.uniform(np.log(1e-4), np.log(1e4 / lowest), count)))
    from_axis = np.radians(np.exp(rng.uniform(np.log(1e-3), np.log(90), count)))
    theta = np.where(rng.random(count) < 0.5, from_axis, np.pi - from_axis)
    sqrt_s[:4], theta[:4] = [lowest * 1.0001, 1e4] * 2, np.radians([0.001, 0.001, 179.999, 179.999])
    options = {"theta": theta, "soft_frame": frame, "workers": 1}
    exact = radcorr.delta(process, sqrt_s=sqrt_s, digits=20, **options)
    monkeypatch.setattr(precise, "in_mpmath", None)
    # As Fractions the energies count as exact, so the estimate is of the arithmetic alone.
    fast = radcorr.delta(process, sqrt_s=[Fraction(x) for x in sqrt_s], **options)
    assert np.all(differences(fast, exact) <= fast.error)
    assert np.all(abs(fast.born / exact.born - 1) <= fast.born_error)
    assert fast.error.max() < 1e-11
    assert fast.born_error.max() < 1e-10


@pytest.mark.parametrize(
    ("process", "theta"),
    [("emu", 180), ("muone", 180), ("bhabha", 180), ("annihilation", 0), ("annihilation", 180)],
)
def test_the_ends_of_the_angular_range(process, theta, monkeypatch):
    options = {"sqrt_s": threshold(process) * (1 + np.logspace(-4, 4.6, 10)), "theta": theta, "degrees": True}
    exact = radcorr.delta(process, digits=20, **options)
    monkeypatch.setattr(precise, "in_mpmath", None)
    fast = radcorr.delta(process, **options)
    assert np.all(differences(fast, exact) <= fast.error)
    assert np.all(fast.error <= 1e-11 * np.maximum(1, abs(fast.total)))


@pytest.mark.parametrize(
    ("process", "sqrt_s", "theta"),
    [
        ("annihilation", "0.21131675100001", "1"),
        ("annihilation", "3.55386", "1"),  # exactly at the threshold of the τ loop
        ("emu", "1e30", "2"),
        ("moller", "1", "1e-40"),
    ],
)
def test_points_beyond_float64_fall_back(process, sqrt_s, theta):
    fast, exact = (radcorr.delta(process, sqrt_s=[sqrt_s, 5], theta=[theta, 1], digits=d) for d in (None, 30))
    assert np.all(differences(fast, exact) <= fast.error)
    assert np.all(fast.error <= 1e-11 * np.maximum(1, abs(fast.total)))
    assert np.all(abs(fast.born / exact.born - 1) < 1e-13)
    assert np.all(abs(fast.dsigma_dt / exact.dsigma_dt - 1) < 1e-10)


@pytest.mark.parametrize(
    ("process", "sqrt_s", "theta"),
    [("emu", "0.10617", "1e-12"), ("bhabha", "1e4", "3.14159"), ("annihilation", "0.2113168", "0.3")],
)
@pytest.mark.parametrize("digits", [5, 30, 120])
def test_every_digit_asked_for_is_right(process, sqrt_s, theta, digits):
    asked, better = (
        radcorr.delta(process, sqrt_s=sqrt_s, theta=theta, digits=d) for d in (digits, digits + 60)
    )
    with mpmath.workdps(digits + 70):
        for name in ("born", *PARTS, "t", "theta_lab_1", "dsigma_lab_2", "exponentiated"):
            assert abs(getattr(asked, name) / getattr(better, name) - 1) < mpmath.mpf(10) ** -digits, name
        assert abs(asked.total - better.total) <= asked.error


def test_an_exact_zero_is_zero():
    assert radcorr.delta("annihilation", sqrt_s=1, theta=90, degrees=True, digits=30).box == 0


def test_the_callers_precision_is_left_alone_and_does_not_matter():
    with mpmath.workdps(5):
        coarse = radcorr.delta("emu", sqrt_s="0.25", theta=mpmath.pi, digits=30)
        assert mpmath.mp.dps == 5
    with mpmath.workdps(50):
        assert (
            abs(coarse.box - radcorr.delta("emu", sqrt_s="0.25", theta=180, degrees=True, digits=40).box)
            < 1e-31
        )


def test_workers_change_nothing():
    options = {"sqrt_s": np.linspace(0.3, 3, 13)[:, None], "theta": np.linspace(0.1, 3, 11), "digits": 20}
    one, two = (radcorr.delta("bhabha", workers=n, **options) for n in (1, 2))
    assert one.total.tolist() == two.total.tolist()
    options = {"sqrt_s": np.linspace(0.3, 3, 150_001), "theta": 1}
    assert np.array_equal(*(radcorr.delta("emu", workers=n, **options).total for n in (1, 2)))
