"""Chebyshev fits behind the float64 functions. Their coefficients are a generated file."""

import itertools
from collections.abc import Callable
from typing import Any

from radcorr._core.precision import mpmath_at
from radcorr._formula.evaluation import Formula
from radcorr._formula.float64 import FIRST_PIECE, SERIES_LIMIT
from radcorr._formula.functions import coth_integral, tanh_integral
from radcorr._formula.values import Value, variable
from radcorr._integrals.dilogarithm import NEAR_ZERO

_Function = Callable[[Any], Any]
_BITS = 136  # 40 digits


def _fit(function: _Function, low: Any, high: Any, terms: int) -> list[float]:
    with mpmath_at(_BITS) as mp:
        return [float(c) for c in reversed(mp.chebyfit(function, [low, high], terms))]


def _of_square(function: _Function, limit: Any, terms: int) -> list[float]:
    return _fit(lambda square: function(square**0.5), 0, limit**2, terms)


def _in_mpmath(mp: Any, function: Callable[[Value], Value]) -> _Function:
    formula = Formula({"value": function(variable("z"))})
    return lambda z: mp.convert(formula.at_precision({"z": z}, mp.prec)["value"])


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


def fitted_coefficients() -> dict[str, Any]:
    """Each polynomial, lowest power first, with enough terms to reach float64's last places."""
    with mpmath_at(_BITS) as mp:
        coth, tanh = _in_mpmath(mp, coth_integral), _in_mpmath(mp, tanh_integral)
        root2, ln2 = mp.sqrt(2), mp.log(2)
        tail = mp.exp(-2 * mp.mpf(SERIES_LIMIT))
        zero = mp.findroot(lambda x: mp.polylog(2, x).real, 12.6)
        return {
            "atanh": _of_square(lambda s: 2 * (mp.atanh(s) - s) / s**3, (root2 - 1) / (root2 + 1), 7),
            "expm1": _fit(lambda r: (mp.expm1(r) - r) / r**2, -ln2 / 2, ln2 / 2 + 1e-3, 11),
            "sin": _of_square(lambda x: (mp.sin(x) - x) / x**3, mp.pi / 2, 8),
            "atan": _of_square(lambda x: (mp.atan(x) - x) / x**3, root2 - 1, 11),
            "coth_series": _of_square(lambda z: coth(z) / z, mp.mpf(SERIES_LIMIT), 11),
            "tanh_series": _of_square(lambda z: tanh(z) / z**3, mp.mpf(SERIES_LIMIT), 17),
            "coth_tail_log": _fit(lambda y: mp.log1p(-y) / y, 0, tail, 9),
            "coth_tail_dilog": _fit(lambda y: -mp.polylog(2, y) / (2 * y), 0, tail, 8),
            "tanh_tail_log": _fit(lambda y: mp.log1p(y) / y, 0, tail, 9),
            "tanh_tail_dilog": _fit(lambda y: -mp.polylog(2, -y) / (2 * y), 0, tail, 8),
            "coth_pieces": _pieces(coth, 1, mp.pi**2 / 12, 12),
            "tanh_pieces": _pieces(tanh, 3, -(mp.pi**2) / 24, 16),
            "dilog_bernoulli": [float(mp.bernoulli(n) / mp.factorial(n + 1)) for n in range(2, 22, 2)],
            "dilog_zero": [float(zero), float(zero - float(zero))],
            "dilog_near_zero": _fit(lambda d: mp.polylog(2, zero + d).real / d, -NEAR_ZERO, NEAR_ZERO, 18),
        }
