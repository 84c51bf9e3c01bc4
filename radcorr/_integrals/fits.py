"""Chebyshev fits behind the float64 functions. Their coefficients are a generated file."""

import itertools
from collections.abc import Callable
from typing import Any

import mpmath

from radcorr._formula.evaluation import Formula
from radcorr._formula.float64 import FIRST_PIECE, SERIES_LIMIT
from radcorr._formula.functions import coth_integral, tanh_integral
from radcorr._formula.values import Value, variable
from radcorr._integrals.dilogarithm import NEAR_ZERO

_Function = Callable[[Any], Any]


def _fit(function: _Function, low: Any, high: Any, terms: int) -> list[float]:
    return [float(c) for c in reversed(mpmath.chebyfit(function, [low, high], terms))]


def _of_square(function: _Function, limit: Any, terms: int) -> list[float]:
    return _fit(lambda square: function(mpmath.sqrt(square)), 0, mpmath.mpf(limit) ** 2, terms)


def _in_mpmath(function: Callable[[Value], Value]) -> _Function:
    formula = Formula({"value": function(variable("z"))})
    return lambda z: formula.at_precision({"z": z}, mpmath.mp.prec)["value"]


def _about_middle(function: _Function, low: float, high: float, terms: int) -> list[float]:
    middle = (low + high) / 2
    return [middle, *_fit(lambda offset: function(middle + offset), low - middle, high - middle, terms)]


def _pieces(function: _Function, order: int, limit: Any, terms: int) -> list[list[float]]:
    """Origins, then coefficients by power, of 16 pieces: z^order near 0, and z²/2 + limit far out."""
    edges = list(itertools.accumulate(FIRST_PIECE * 2 ** (piece // 4) for piece in range(15)))
    pieces = [[0.0] * (1 + order) + _fit(lambda z: function(z) / z**order, 0, FIRST_PIECE, terms - order)]
    pieces += [_about_middle(function, low, high, terms) for low, high in itertools.pairwise(edges)]
    pieces.append([0.0, float(limit), 0.0, 0.5] + [0.0] * (terms - 3))
    return [list(row) for row in zip(*pieces, strict=True)]


def _real_dilog(x: Any) -> Any:
    return mpmath.polylog(2, x).real


def fitted_coefficients() -> dict[str, Any]:
    """Each polynomial, lowest power first, with enough terms to reach float64's last places."""
    coth, tanh = _in_mpmath(coth_integral), _in_mpmath(tanh_integral)
    with mpmath.workdps(40):
        root2, ln2 = mpmath.sqrt(2), mpmath.log(2)
        tail = mpmath.exp(-2 * mpmath.mpf(SERIES_LIMIT))
        zero = mpmath.findroot(_real_dilog, 12.6)
        return {
            "atanh": _of_square(lambda s: 2 * (mpmath.atanh(s) - s) / s**3, (root2 - 1) / (root2 + 1), 7),
            "expm1": _fit(lambda r: (mpmath.expm1(r) - r) / r**2, -ln2 / 2, ln2 / 2 + 1e-3, 11),
            "sin": _of_square(lambda x: (mpmath.sin(x) - x) / x**3, mpmath.pi / 2, 8),
            "atan": _of_square(lambda x: (mpmath.atan(x) - x) / x**3, root2 - 1, 11),
            "coth_series": _of_square(lambda z: coth(z) / z, SERIES_LIMIT, 11),
            "tanh_series": _of_square(lambda z: tanh(z) / z**3, SERIES_LIMIT, 17),
            "coth_tail_log": _fit(lambda y: mpmath.log1p(-y) / y, 0, tail, 9),
            "coth_tail_dilog": _fit(lambda y: -mpmath.polylog(2, y) / (2 * y), 0, tail, 8),
            "tanh_tail_log": _fit(lambda y: mpmath.log1p(y) / y, 0, tail, 9),
            "tanh_tail_dilog": _fit(lambda y: -mpmath.polylog(2, -y) / (2 * y), 0, tail, 8),
            "coth_pieces": _pieces(coth, 1, mpmath.pi**2 / 12, 12),
            "tanh_pieces": _pieces(tanh, 3, -(mpmath.pi**2) / 24, 16),
            "dilog_bernoulli": [
                float(mpmath.bernoulli(n) / mpmath.factorial(n + 1)) for n in range(2, 22, 2)
            ],
            "dilog_zero": [float(zero), float(zero - float(zero))],
            "dilog_near_zero": _fit(lambda d: _real_dilog(zero + d) / d, -NEAR_ZERO, NEAR_ZERO, 18),
        }
