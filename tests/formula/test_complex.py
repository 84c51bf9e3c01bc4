import math
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import mpmath
import numpy as np
import pytest

from radcorr._formula import bigfloat, noise
from radcorr._formula.complex import Complex, dilog, log, sqrt
from radcorr._formula.evaluation import Formula
from radcorr._formula.rounding import rounding_error
from radcorr._formula.values import variable

x, y = variable("x"), variable("y")
z = Complex(x, y)


def upper_dilog(w):
    return mpmath.conj(mpmath.polylog(2, w)) if not w.imag else mpmath.polylog(2, w)


@pytest.mark.parametrize(
    ("value", "reference"),
    [
        (sqrt(z), mpmath.sqrt),
        (sqrt(x), lambda w: mpmath.sqrt(w.real)),
        (log(z), mpmath.log),
        (log(x), lambda w: mpmath.log(w.real)),
        (dilog(z), upper_dilog),
        (dilog(x), lambda w: upper_dilog(mpmath.mpc(w.real))),
        (x / z - (1 - z * z) * y + 2 / z, lambda w: w.real / w - (1 - w * w) * w.imag + 2 / w),
        (dilog(z + 1e4 - 1e4), upper_dilog),
    ],
    ids=["sqrt", "real sqrt", "log", "real log", "dilog", "real dilog", "arithmetic", "cancelling"],
)
def test_both_evaluators_and_the_rounding_estimate(value, reference):
    rng = np.random.default_rng(1)
    scattered = 10 ** rng.uniform(-3, 3, 12) * np.exp(2j * np.pi * rng.random(12))
    points = np.append(scattered, [-2, 3, 0.7, 0.9 + 0.2j, 0.5 - 0.86j, -1 - 1e-9j])
    formula = Formula({"re": value.re, "im": value.im, "error": rounding_error(value)})
    floats = {
        name: np.broadcast_to(part, points.shape)
        for name, part in formula.on_arrays({"x": points.real, "y": points.imag}).items()
    }
    with mpmath.workdps(50):
        for point, re, im, error in zip(points, *floats.values(), strict=True):
            expected = reference(mpmath.mpc(point))
            precise = formula.at_precision({"x": point.real, "y": point.imag}, 150)
            assert abs(complex(re, im) - expected) <= error < 1e-8 * (1 + abs(expected)), point
            assert abs(mpmath.mpc(precise["re"], precise["im"]) - expected) <= precise["error"] < 1e-35


def test_the_dilogarithm_at_its_branch_point():
    formula = Formula({"re": dilog(z).re})
    assert formula.on_arrays({"x": 1, "y": [0, 1e-200]})["re"] == pytest.approx(np.pi**2 / 6, rel=1e-15)
    with mpmath.workprec(2000):
        assert (
            abs(formula.at_precision({"x": 1, "y": 0}, 2000)["re"] - mpmath.zeta(2)) < mpmath.mpf(2) ** -1990
        )


def test_long_floats_against_fractions():
    def fraction(number):
        return number[0] * Fraction(2) ** number[1]

    rng = np.random.default_rng(2)
    for _ in range(500):
        a, b = ((int(rng.integers(-(2**40), 2**40)) | 1, int(rng.integers(-90, 90))) for _ in range(2))
        for result, expected in [
            (bigfloat.add(a, b, 30), fraction(a) + fraction(b)),
            (bigfloat.multiply(a, b, 30), fraction(a) * fraction(b)),
            (bigfloat.invert(a, 30), 1 / fraction(a)),
            (bigfloat.sqrt(bigfloat.multiply(a, a, 99), 30), abs(fraction(a))),
        ]:
            assert abs(fraction(result) / expected - 1) <= 2.0**-29
        assert bigfloat.less(a, b) == (fraction(a) < fraction(b))
    assert bigfloat.invert(bigfloat.ZERO, 30) == math.inf
    assert math.isnan(bigfloat.multiply(math.inf, bigfloat.ZERO, 30))


def test_threads_do_not_share_a_precision():
    formula = Formula({"re": dilog(log(z)).re})

    def one(bits):
        return formula.at_precision({"x": Fraction(1, 3), "y": 2}, bits)["re"]

    jobs = [60, 700, 200] * 20
    with mpmath.workprec(8), ThreadPoolExecutor(4) as pool:
        values = list(pool.map(one, jobs))
    assert values == [one(bits) for bits in jobs]


def test_shaking_shows_a_loss_that_leaves_no_trace_in_the_result():
    lost = (x + y) - x
    plain, again = (
        Formula(dict(enumerate([lost, *noise.shaken([lost], 1)]))).on_arrays({"x": 1, "y": 1e-20}).values()
    )
    assert plain == 0
    assert 1e-20 < abs(again) / noise.GAIN < 1e-14
