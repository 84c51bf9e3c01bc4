"""Chebyshev fits behind the float64 functions; `python -m radcorr._regenerate` stores their coefficients."""

from collections.abc import Callable
from typing import Any

import mpmath

from radcorr._arithmetic.dilogarithm import NEAR_ZERO
from radcorr._arithmetic.formula.float64 import SERIES_LIMIT


def _fit(function: Callable[[Any], Any], low: Any, high: Any, terms: int) -> list[float]:
    return [float(c) for c in reversed(mpmath.chebyfit(function, [low, high], terms))]


def _of_square(function: Callable[[Any], Any], limit: Any, terms: int) -> list[float]:
    return _fit(lambda square: function(mpmath.sqrt(square)), 0, mpmath.mpf(limit) ** 2, terms)


def fitted_coefficients() -> dict[str, list[float]]:
    """Each polynomial, lowest power first, with the fewest terms that reach float64's last place."""
    with mpmath.workdps(40):
        root2, ln2 = mpmath.sqrt(2), mpmath.log(2)
        tail = mpmath.exp(-2 * mpmath.mpf(SERIES_LIMIT))

        def coth_series(z: Any) -> Any:
            return mpmath.quad(lambda x: x * mpmath.coth(x), [0, z], method="gauss-legendre") / z

        def tanh_series(z: Any) -> Any:
            return mpmath.quad(lambda x: x * mpmath.tanh(x), [0, z], method="gauss-legendre") / z**3

        def real_dilog(x: Any) -> Any:
            return mpmath.polylog(2, x).real

        zero = mpmath.findroot(real_dilog, 12.6)
        return {
            "dilog_bernoulli": [
                float(mpmath.bernoulli(n) / mpmath.factorial(n + 1)) for n in range(2, 22, 2)
            ],
            "dilog_zero": [float(zero), float(zero - float(zero))],
            "dilog_near_zero": _fit(lambda d: real_dilog(zero + d) / d, -NEAR_ZERO, NEAR_ZERO, 18),
            "atanh": _of_square(lambda s: 2 * (mpmath.atanh(s) - s) / s**3, (root2 - 1) / (root2 + 1), 7),
            "expm1": _fit(lambda r: (mpmath.expm1(r) - r) / r**2, -ln2 / 2, ln2 / 2 + 1e-3, 11),
            "sin": _of_square(lambda x: (mpmath.sin(x) - x) / x**3, mpmath.pi / 2, 8),
            "atan": _of_square(lambda x: (mpmath.atan(x) - x) / x**3, root2 - 1, 11),
            "coth_series": _of_square(coth_series, SERIES_LIMIT, 11),
            "tanh_series": _of_square(tanh_series, SERIES_LIMIT, 17),
            "coth_tail_log": _fit(lambda y: mpmath.log1p(-y) / y, 0, tail, 9),
            "coth_tail_dilog": _fit(lambda y: -mpmath.polylog(2, y) / (2 * y), 0, tail, 8),
            "tanh_tail_log": _fit(lambda y: mpmath.log1p(y) / y, 0, tail, 9),
            "tanh_tail_dilog": _fit(lambda y: -mpmath.polylog(2, -y) / (2 * y), 0, tail, 8),
        }
