import csv
import itertools
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pathlib import Path

import mpmath
import numpy as np
import pytest

from coding.errors import InputError
from radcorr._integrals.scalar import functions
from radcorr._integrals.scalar.compiled import in_float64
from radcorr._integrals.scalar.functions import A0, B0, C0, D0, DB0
from tests.integrals import loop_points as points

with (Path(__file__).parents[1] / "data" / "scalars.csv").open(encoding="utf-8") as file:
    TABLE = list(csv.reader(file))[1:]


def distance(values, expected):
    """Relative to the largest coefficient."""
    values, expected = np.array(values), np.array(expected)
    return np.max(np.max(abs(values - expected), axis=0) / np.max(abs(expected), axis=0))


def without_redoing(name, arguments):
    table = np.array([[*point, 1] for point in arguments], float).T.copy()
    values = np.zeros((3, len(arguments)), complex)
    return values, in_float64(name, table, values)


@pytest.mark.parametrize("name", ["B0", "C0", "D0"])
def test_the_reference_table(name):
    rows = [row for row in TABLE if row[0] == name]
    arguments = [row[1].split() for row in rows]
    floats, left_over = without_redoing(name, arguments)
    precise = getattr(functions, name)(*zip(*arguments, strict=True), digits=22)
    with mpmath.workdps(30):
        expected = [[mpmath.mpc(row[k], row[k + 1]) for row in rows] for k in (2, 4, 6)]
        assert distance(precise, expected) < 1e-19
        assert distance(floats, expected) < 1e-10
    assert not len(left_over)


@pytest.mark.parametrize(
    ("p2", "m0", "m1", "detour"),
    [
        (-3, 1, 2, []),
        (3, 1, 2, []),
        (1, 4, 1, []),
        (0, 2, 2, []),
        (0, 3, 0, []),
        (1e-9, 1, 1, []),
        (0.1, 1, 1.1, []),
        (7, 1, 2, [0.23 + 0.1j, 3 / 7, 0.63 - 0.1j]),  # round the zeros of F, on the side where Im F < 0
        (3, 0, 2, [0.1 + 0.05j, 1 / 6, 0.33 - 0.1j]),
    ],
)
def test_bubbles_against_quadrature(p2, m0, m1, detour):
    def f(x):
        return (1 - x) * m0 + x * m1 - x * (1 - x) * p2

    path = [0, *detour, 1]
    with mpmath.workdps(30):
        bubble = -mpmath.quad(lambda x: mpmath.log(1j * f(x) / 5) - 0.5j * mpmath.pi, path)
        slope = mpmath.quad(lambda x: x * (1 - x) / f(x), path)
        for digits, tolerance in ((None, 1e-10), (25, 1e-24)):
            assert distance(B0(p2, m0, m1, 5, digits), [bubble, 1, 0]) < tolerance
            assert distance(DB0(p2, m0, m1, 5, digits), [slope, 0, 0]) < tolerance


@pytest.mark.parametrize("digits", [None, 30])
def test_closed_forms(digits):
    with mpmath.workdps(40):
        pi, ln2, one = mpmath.pi, mpmath.log(2), mpmath.mpf(1)
        for function, arguments, expected in [
            (A0, [2], [2 - 2 * ln2, 2, 0]),
            (B0, [4, 1, 1], [2, 1, 0]),
            (DB0, [2, 0, 2], [ln2 / 4 - 0.5, -0.25, 0]),
            (DB0, [2, 2, 0], [ln2 / 4 - 0.5, -0.25, 0]),
            (DB0, [2, 0, 0], [-0.5, 0, 0]),
            (C0, [0, 0, 0, 1, 1, 1], [-0.5, 0, 0]),
            (C0, [0, 0, 4, 1, 1, 1], [-(pi**2) / 8, 0, 0]),
            (C0, [2, 2, 0, 2, 0, 2], [-ln2 / 4, 0.25, 0]),
            (C0, [0, 2, 2, 0, 0, 2], [0.5 + ln2 / 4, -0.25, 0]),
            (C0, [0, -2, -2, 0, 0, 0], [-ln2 / 2, 0.5, 0]),
            (D0, [0, 0, 0, 0, 0, 0, 1, 1, 1, 1], [one / 6, 0, 0]),
            (D0, [0, 0, 0, 0, -1, -1, 0, 0, 0, 0, 2], [2 * ln2**2 - pi**2, 4 * ln2, 4]),
        ]:
            assert distance(function(*arguments, digits=digits), expected) < 10 ** -(digits or 13), arguments


@pytest.mark.parametrize(("function", "count"), [(A0, 1), (B0, 3), (DB0, 3), (C0, 6), (D0, 10)])
def test_no_scale_no_integral(function, count):
    assert function(*[0] * count) == function(*[0] * count, digits=20) == (0, 0, 0)


@pytest.mark.parametrize(
    ("lines", "massless", "between"),
    [(3, 0, 0), (3, 0, 1), (3, 1, 0), (3, 3, 0), (4, 0, 0), (4, 0, 0.7), (4, 0, 1), (4, 1, 1)],
)
def test_against_a_deformed_contour(lines, massless, between):
    rng, tolerance, compared = np.random.default_rng(5), {3: 1e-6, 4: 3e-3}[lines], 0
    while compared < 3:
        point = points.random_point(rng, lines, massless, between)
        first, second = (points.by_quadrature(point, lines, {3: 90, 4: 26}[lines], d) for d in (1.5, 2))
        if abs(first / second - 1) < tolerance / 10:  # the quadrature has converged
            compared += 1
            assert abs(points.FUNCTIONS[lines](*point, digits=12).finite / second - 1) < tolerance


@pytest.mark.parametrize(("lines", "kinds"), [(3, 5), (4, 19)])
def test_every_divergence_in_every_order_against_a_regulator(lines, kinds):
    divergent = list(points.divergent_points(np.random.default_rng(2), lines))
    assert len(divergent) == kinds
    for point in divergent:
        orders = [points.permuted(point, order) for order in itertools.permutations(range(lines))]
        values = points.FUNCTIONS[lines](*np.array(orders).T)
        assert distance(values, points.by_regulator(point, lines)[:, None]) < 1e-11, point


@pytest.mark.parametrize(("massless", "between"), [(1, 0), (1, 1), (2, 0.5), (4, 0)])
def test_a_finite_box_is_continuous_in_its_masses(massless, between):
    point = points.random_point(np.random.default_rng(3), 4, massless, between)
    assert distance(D0(*point), points.by_regulator(point, 4)) < 1e-11


@pytest.mark.parametrize("lines", [3, 4])
def test_the_order_of_the_lines_does_not_matter(lines):
    rng = np.random.default_rng(4)
    kinds = itertools.product(range(lines + 1), (0, 0.7, 1), range(30))
    columns = np.array(
        [points.random_point(rng, lines, massless, between) for massless, between, _ in kinds]
    ).T
    first, *others = (
        points.FUNCTIONS[lines](*points.permuted(columns, order))
        for order in itertools.permutations(range(lines))
    )
    assert max(distance(other, first) for other in others) < 1e-10


@pytest.mark.parametrize("name", ["C0", "D0"])
@pytest.mark.parametrize("kind", [points.wide_point, points.nearly_degenerate_point])
def test_float64_keeps_only_what_is_right(name, kind):
    rng = np.random.default_rng(6)
    arguments = [kind(rng, {"C0": 3, "D0": 4}[name]) for _ in range(60)]
    values, left_over = without_redoing(name, arguments)
    kept = np.setdiff1d(np.arange(60), left_over)
    assert len(kept) > 40
    precise = np.array(getattr(functions, name)(*np.array(arguments)[kept].T, digits=13), complex)
    assert np.all(abs(values[:, kept] - precise) <= 1e-10 * abs(precise).max(axis=0))


def test_a_point_that_cancels_is_redone():
    t = np.array([-1e-12, -1e-9, -1e-6, -1.0])
    assert without_redoing("C0", [[0, 0, x, 1, 1, 1] for x in t])[1].tolist() == [0, 1, 2]
    assert C0(0, 0, t, 1, 1, 1).finite == pytest.approx(2 * np.arcsinh(np.sqrt(-t) / 2) ** 2 / t, rel=1e-13)


def test_an_electron_in_a_box_with_a_tiny_photon_mass_needs_no_redoing():
    m, s, t, photon = 2.6e-7, 1e8, -3e7, 1e-30
    values, left_over = without_redoing("D0", [[m, m, m, m, t, s, photon, m, photon, m]])
    finite, single, _ = D0(m, m, m, m, t, s, 0, m, 0, m)
    assert not len(left_over)
    assert values[0, 0] == pytest.approx(finite + single * np.log(photon), rel=1e-11, abs=0)


@pytest.mark.parametrize("digits", [None, 20])
@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (DB0, [9, 1, 4]),
        (C0, [1, 1, 4, 1, 0, 1]),
        (C0, [3, 1, 4, 1, 1, 1]),
        (D0, [0, 0, 0, 0, -1, 0, 0, 0, 0, 0]),
        (D0, [1, 1, 2, 2, 0, 9, 0, 1, 0, 2]),
    ],
)
def test_a_singularity_is_named(function, arguments, digits):
    with pytest.raises(InputError, match="is singular"):
        function(*arguments, digits=digits)


def test_decimal_strings_are_exact():
    with pytest.raises(InputError, match="is singular"):
        C0("0.01", "0.04", "0.09", "0.01", 0, "0.04", digits=15)
    close = C0(1, 1, 4 - Fraction(1, 10**200), 1, 0, 1, digits=15)
    assert abs(close.single / (mpmath.pi / 2 * mpmath.mpf(10) ** 100) - 1) < 1e-14


def test_arguments_broadcast():
    p2, mu2 = np.linspace(-5, 9, 40_000), np.array([[1], [3]])
    values = B0(p2, 1, 2, mu2)
    assert values.finite.shape == values.double.shape == (2, 40_000)
    assert values.finite[1, -1] == pytest.approx(B0(9, 1, 2).finite + np.log(3), rel=1e-14)
    assert B0([], 1, 2).finite.shape == B0([], 1, 2, digits=20).finite.shape == (0,)
    assert isinstance(B0(1, 1, 2).finite, complex)
    assert isinstance(B0(1, 1, 2, digits=20).finite, mpmath.mpc)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([1j, 1, 1], "p2 must be a finite real"),
        ([np.nan, 1, 1], "p2 must be a finite real"),
        ([[[1], [1, 2]], 1, 1], "p2 must be a real number or an array"),
        ([1, -1, 1], "m0 is the square of a mass"),
        ([1, 1, 1, 0], "mu2 is the square of the scale"),
        ([1, 1, 1, 1, 0], "digits must be"),
        ([[1, 2], [1, 2, 3], 1], "do not broadcast"),
        (["1e-400", 0, 0], "beyond the range of float64"),
        ([1e-320, 0, 0], "too large for float64"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(InputError, match=message):
        DB0(*arguments)


def test_threads_and_the_callers_precision_change_nothing():
    def one(digits):
        return C0(1, 2, 30, 4, 5, 6, digits=digits)

    jobs = [20, 150, 60] * 4
    expected = [one(digits) for digits in jobs]
    with mpmath.workprec(10), ThreadPoolExecutor(4) as pool:
        assert list(pool.map(one, jobs)) == expected
        assert mpmath.mp.prec == 10
