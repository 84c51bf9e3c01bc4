from fractions import Fraction

import mpmath
import numpy as np
import pytest

from coding.native import store
from radcorr._formula import functions as f
from radcorr._formula import machine
from radcorr._formula.evaluation import Formula
from radcorr._formula.rounding import rounding_error
from radcorr._formula.values import variable

x, y = variable("x"), variable("y")


def quadrature(weight):
    """∫₀ᶻ x weight(x) dx, scaled to the unit interval so that a tiny z keeps its digits."""
    return lambda z: z * z * weight(z) * mpmath.quad(lambda u: u * weight(z * u) / weight(z), [0, 0.1, 1])


def both_signs(largest, count):
    rng = np.random.default_rng(1)
    sizes = np.concatenate(
        [largest * 10 ** rng.uniform(-12, 0, count), rng.uniform(0, min(largest, 3), count)]
    )
    return sizes * rng.choice([-1, 1], sizes.size)


@pytest.mark.parametrize(
    ("function", "reference", "points"),
    [
        (f.log, mpmath.log, np.concatenate([np.exp(both_signs(700, 300)), [1.0]])),
        (f.log1p, mpmath.log1p, np.expm1(both_signs(30, 300))),
        (f.expm1, mpmath.expm1, np.concatenate([both_signs(690, 300), [-1e5, 0.0]])),
        (f.sin, mpmath.sin, both_signs(np.pi / 2, 300)),
        (lambda z: f.atan2(z * z, 1 - z), lambda z: mpmath.atan2(z * z, 1 - z), both_signs(1e4, 300)),
        (f.coth_integral, quadrature(mpmath.coth), np.append(both_signs(40, 30), [1.2499, 1.25])),
        (f.tanh_integral, quadrature(mpmath.tanh), np.append(both_signs(40, 30), [1.2499, 1.25])),
    ],
    ids=["log", "log1p", "expm1", "sin", "atan2", "Q", "L"],
)
def test_functions_in_both_precisions(function, reference, points):
    formula = Formula({"value": function(x)})
    floats = formula.on_arrays({"x": points})["value"]
    with mpmath.workdps(40):
        for point, value in zip(points, floats, strict=True):
            expected = reference(mpmath.mpf(point))
            assert abs(value - expected) <= 1e-15 * abs(expected), point
            assert abs(formula.at_precision({"x": point}, 120)["value"] - expected) <= 1e-34 * abs(expected)


@pytest.mark.parametrize("tables", [False, True])
@pytest.mark.parametrize("function", [f.coth_integral, f.tanh_integral])
def test_both_forms_of_the_hyperbolic_integrals(function, tables, monkeypatch):
    if tables and not machine.has_register_tables():
        pytest.skip("needs AVX-512")
    monkeypatch.setattr(machine, "has_register_tables", lambda: tables)
    edges = np.arange(1, 60) * 0.375
    points = np.concatenate([both_signs(25, 300), np.linspace(0.01, 25, 500), edges, edges - 1e-9, [1e3]])
    formula = Formula({"value": function(x)})
    expected = [float(formula.at_precision({"x": point}, 80)["value"]) for point in points]
    np.testing.assert_allclose(formula.on_arrays({"x": points})["value"], expected, rtol=1e-15)
    assert np.isnan(formula.on_arrays({"x": np.nan})["value"])


def test_logarithm_outside_its_domain_is_not_a_finite_number():
    values = Formula({"value": f.log(x)}).on_arrays({"x": [-1, 0, np.nan, np.inf, 1e-320]})["value"]
    assert not np.isfinite(values).any()


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ((), ()),
        ((3,), ()),
        ((5, 1), (37,)),
        ((37,), (5, 1)),
        ((40, 1), (3,)),
        ((2, 1, 17), (3, 1)),
        ((0,), ()),
    ],
)
def test_broadcasting(first, second):
    rng = np.random.default_rng(2)
    a, b = rng.integers(1, 99, first), rng.integers(1, 99, second)
    result = Formula({"value": x * x - 3 * y}).on_arrays({"x": a, "y": b})["value"]
    assert result.shape == np.broadcast_shapes(first, second)
    assert np.array_equal(result, a * a - 3 * b)


@pytest.mark.parametrize("shape", [(200_003,), (4001, 33), (2, 100_001)])
def test_threads_and_strided_input(shape):
    a = np.random.default_rng(3).uniform(1, 2, (*shape, 2))[..., 1]
    assert np.array_equal(Formula({"root": f.sqrt(x)}).on_arrays({"x": a}, threads=2)["root"], np.sqrt(a))


def test_a_rare_branch_gives_what_where_gives():
    points = np.arange(1.0, 200.0)
    formula = Formula({"value": f.rarely(x > 150, f.rarely(x > 190, -x, f.sqrt(x)), x) + f.sqrt(x)})
    expected = np.where(points > 150, np.where(points > 190, -points, np.sqrt(points)), points) + np.sqrt(
        points
    )
    assert np.array_equal(formula.on_arrays({"x": points})["value"], expected)


def test_the_estimate_sees_a_cancellation():
    value = (f.sqrt(1 + x) - 1) / x
    points = 10.0 ** -np.arange(1, 18)
    result = Formula({"value": value, "error": rounding_error(value)}).on_arrays({"x": points})
    assert np.all(abs(result["value"] - 1 / (np.sqrt(1 + points) + 1)) <= result["error"])
    assert result["error"][0] < 1e-12


def test_polynomial_keeps_fractions_exact():
    value = f.polynomial([(Fraction(1, 3), (2, 1)), (5, (0, 3)), (-1, (0, 0))], [x, y])
    with mpmath.workdps(60):
        result = Formula({"value": value}).at_precision({"x": 2, "y": Fraction(1, 10)}, 200)["value"]
        assert abs(result - mpmath.mpf(-517) / 600) < 1e-58


def test_a_damaged_cache_file_is_compiled_again(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "cache_folder", lambda: tmp_path)
    assert Formula({"value": x + 7}).on_arrays({"x": 1})["value"] == 8
    (path,) = tmp_path.iterdir()
    path.write_bytes(path.read_bytes()[:100])
    assert Formula({"value": x + 7}).on_arrays({"x": 2})["value"] == 9
