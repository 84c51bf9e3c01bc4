import math

import mpmath
import numpy as np
import pytest

import radcorr
from radcorr import spence

ROOT_OF_REAL_PART = 12.595170369845016


def reference(z):
    with mpmath.workdps(45):
        z = mpmath.mpmathify(z)
        return z + z * z / 4 if abs(z) < 1e-20 else mpmath.polylog(2, z)


def test_real_arguments():
    rng = np.random.default_rng(1)
    near = np.outer(
        [-1, 0.5, 1, 2, ROOT_OF_REAL_PART], 1 + np.outer([-1, 1], 10.0 ** -np.arange(1, 17)).ravel()
    )
    wide = np.outer([-1, 1], 10 ** rng.uniform(-320, 308, 60))
    points = np.concatenate([rng.uniform(-6, 25, 400), near.ravel(), wide.ravel(), [-1, 0.5, 1, 2, 1.7e308]])
    for x, value in zip(points, spence(points), strict=True):
        expected = reference(x).real
        assert abs(value - expected) <= 5e-15 * abs(expected), x


def test_complex_arguments():
    rng = np.random.default_rng(2)

    def directions(count):
        return np.exp(1j * rng.uniform(-np.pi, np.pi, count))

    points = np.concatenate(
        [
            rng.uniform(0, 4, 200) * directions(200),
            directions(20),
            10 ** rng.uniform(-320, 308, 80) * directions(80),
            1 + 10 ** rng.uniform(-17, -1, 30) * directions(30),
            0.5 + 1j * rng.uniform(-1, 1, 10),
            [np.exp(1j * np.pi / 3), 1 + 1e-300j, 1 + 1e-160j, 1.7e308 + 1.7e308j, 1 + 0j, -1 + 0j, 1j],
        ]
    )
    for z, value in zip(points, spence(points), strict=True):
        expected = reference(z)
        assert abs(value - expected) <= 5e-15 * abs(expected), z


@pytest.mark.parametrize("z", [-7.5, -0.3, 0.8, 0.4 + 2j, 3 - 1j])
def test_against_the_defining_integral(z):
    assert spence(z) == pytest.approx(
        complex(-mpmath.quad(lambda y: mpmath.log(1 - z * y) / y, [0, 0.3, 1])), 1e-14
    )


def test_known_pitfalls():
    assert spence(complex(math.sqrt(3) - 2)) == pytest.approx(-0.2518620186090652, rel=1e-15, abs=0)
    assert spence(1e-10) == pytest.approx(1.000000000025e-10, rel=1e-15, abs=0)
    for side in (0.0, -0.0):
        expected = complex(math.pi**2 / 4, math.copysign(math.pi * math.log(2), side))
        assert spence(complex(2, side)) == pytest.approx(expected, rel=1e-15, abs=0)
        assert complex(spence(complex(2, side), digits=20)) == pytest.approx(expected, rel=1e-15, abs=0)
    assert spence(-math.inf) == spence(math.inf) == spence(complex(-math.inf, 0)) == -math.inf


def test_zeros_keep_their_sign_and_nan_stays():
    assert np.signbit(spence([0.0, -0.0])).tolist() == [False, True]
    assert np.signbit(spence([complex(-3, 0.0), complex(-3, -0.0)]).imag).tolist() == [False, True]
    assert np.isnan(spence(math.nan))
    assert np.isnan(spence(complex(math.nan, 1)))


def test_shapes_and_digits():
    assert spence(np.ones((2, 3), dtype=int)).shape == (2, 3)
    assert isinstance(spence(0.5), float)
    with mpmath.workdps(60):
        assert abs(spence("0.5", digits=50) - (mpmath.pi**2 / 12 - mpmath.log(2) ** 2 / 2)) < 1e-50


def test_a_complex_number_of_any_type_stays_complex_on_the_real_axis():
    assert spence(mpmath.mpc(2, 0)) == spence(2 + 0j)
    assert spence([mpmath.mpf(2), 2 + 0j]).tolist() == [spence(2 + 0j)] * 2


@pytest.mark.parametrize("z", ["half", None, [1, [2, 3]]])
def test_bad_input(z):
    with pytest.raises(radcorr.InputError):
        spence(z)


@pytest.mark.parametrize("z", [-math.inf, math.inf, "-inf", -mpmath.inf])
def test_infinity_with_digits(z):
    value = spence(z, digits=20)
    assert isinstance(value, mpmath.mpf) and value == -mpmath.inf


def test_other_limits_and_constants_with_digits():
    assert [mpmath.isnan(x) for x in spence([math.nan, 1], digits=20)] == [True, False]
    assert spence(complex(1, -math.inf), digits=20) == mpmath.mpc(-math.inf, -math.inf)
    value = spence(mpmath.pi, digits=40)
    with mpmath.workdps(60):
        assert abs(value - mpmath.polylog(2, +mpmath.pi).real) < 1e-40
