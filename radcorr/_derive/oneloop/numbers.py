"""A reduced amplitude as numbers. Points where its terms cancel are found and redone."""

import contextlib
import functools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coding.algebra import Expression, I, Symbol
from coding.algebra.conversion import evaluate
from coding.errors import InputError
from coding.integers import checked_digits
from radcorr._core.arrays import broadcast
from radcorr._core.constants import exact
from radcorr._core.precision import bits_for, exported, mpmath_at, until_settled
from radcorr._integrals.scalar import functions
from radcorr._reduction.laurent import Laurent
from radcorr._reduction.scalar_integral import ScalarIntegral

ExpandedTerms = Mapping[ScalarIntegral, Mapping[int, Expression]]  # each coefficient by the power of ε
_MU2 = Symbol("mu2_", internal=True)
_ROUNDING = 2.0**-53
_INTEGRAL_ERROR = 3e-11  # of A0 to D0 in float64, relative to their largest coefficient
_ARGUMENT_ERROR = 1e-14
_TOLERANCE = 1e-8
_FLOAT_DIGITS = 13
_MOST_LOST = 2000  # bits; a sum that cancels further is zero


def evaluate_terms(
    terms: ExpandedTerms, values: Mapping[Expression, ArrayLike], mu2: ArrayLike, digits: int | None
) -> Laurent:
    if not isinstance(values, Mapping) or not all(isinstance(key, Expression) for key in values):
        raise InputError("the values are a dictionary by symbols and scalar products, such as {m: 1.5}")
    if any(not c.is_scalar() for series in terms.values() for c in series.values()):
        raise InputError(
            "the amplitude has matrices or open indices; contract them, or take it apart by collect()"
        )
    given = {**values, _MU2: mu2}
    arrays = broadcast({_name(key): np.asarray(value, dtype=object) for key, value in given.items()})
    columns = {key: array.ravel() for key, array in zip(given, arrays, strict=True)}
    if digits is None:
        results, is_sound = _in_floats(terms, columns)
    else:
        digits = checked_digits(digits)
        results, is_sound = np.empty((3, arrays[0].size), dtype=object), np.zeros(arrays[0].size, dtype=bool)
    for at in np.flatnonzero(~is_sound):
        point = {key: exact(column[at], _name(key)) for key, column in columns.items()}
        results[:, at] = _value_or_limit(terms, point, digits or _FLOAT_DIGITS)
    return Laurent(*(row.reshape(arrays[0].shape)[()] for row in results))


def _name(key: Expression) -> str:
    return "mu2" if key == _MU2 else str(key)


def _integral(name: str, arguments: Sequence[Any], mu2: Any, digits: int | None = None) -> Any:
    if name == "UV":
        return 0, 1, 0
    return getattr(functions, name)(*arguments, mu2=mu2, digits=digits)


_precise_integral = functools.lru_cache(maxsize=1024)(_integral)  # helicity amplitudes share their integrals


def _products(series: Mapping[int, Expression], laurent: Any) -> Iterator[tuple[int, Expression, Any]]:
    """(n, coefficient, value) for each product that is of the order 1/εⁿ."""
    for pole, value in enumerate(laurent):
        if np.any(value != 0):
            yield from ((pole - n, coefficient, value) for n, coefficient in series.items() if n <= pole)


@dataclass(frozen=True)
class _Rounded:
    """An array with a bound on its rounding error, in units of the machine's."""

    value: Any
    error: Any = 0.0

    def __add__(self, other: "_Rounded") -> "_Rounded":
        return _Rounded(total := self.value + other.value, self.error + other.error + abs(total))

    def __mul__(self, other: "_Rounded") -> "_Rounded":
        product = self.value * other.value
        return _Rounded(product, self.error * abs(other.value) + other.error * abs(self.value) + abs(product))

    def __pow__(self, n: int) -> "_Rounded":
        return _Rounded(power := self.value**n, abs(n * self.value ** (n - 1)) * self.error + abs(power))

    def __truediv__(self, other: "_Rounded") -> "_Rounded":
        return self * other**-1


def _in_floats(
    terms: ExpandedTerms, columns: Mapping[Expression, np.ndarray]
) -> tuple[np.ndarray, np.ndarray]:
    """The three coefficients at each point, and whether they can be trusted."""
    known: dict[Expression, _Rounded] = {I: _Rounded(1j)}
    for key, column in columns.items():
        try:
            known[key] = _Rounded(column.astype(float))
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"{_name(key)} must be a real number or an array of them") from None
    mu2 = known[_MU2].value
    results, errors = np.zeros((3, mu2.size), dtype=complex), np.zeros(mu2.size)

    @functools.cache
    def rounded(expression: Expression) -> _Rounded:
        return evaluate(expression, known, lambda number: _Rounded(np.float64(number)))

    try:
        with np.errstate(all="ignore", under="raise"):
            for integral, series in terms.items():
                arguments = [rounded(argument) for argument in integral.arguments]
                for argument in arguments:
                    errors[~(argument.error * _ROUNDING <= _ARGUMENT_ERROR * abs(argument.value))] = np.inf
                with np.errstate(under="ignore"):
                    laurent = _integral(integral.name, [argument.value for argument in arguments], mu2)
                size = functools.reduce(np.maximum, map(abs, laurent))
                for order, coefficient, value in _products(series, laurent):
                    weight = rounded(coefficient)
                    results[order] += weight.value * value
                    errors += (weight.error * _ROUNDING + abs(weight.value) * _INTEGRAL_ERROR) * size
    except (FloatingPointError, OverflowError):
        errors[:] = np.inf
    return results, np.isfinite(errors) & (errors <= _TOLERANCE * abs(results).max(axis=0))


def _value_or_limit(terms: ExpandedTerms, point: Mapping[Expression, Fraction], digits: int) -> list[Any]:
    """Where a coefficient is singular, the value that two very near points in different directions share."""
    with contextlib.suppress(ZeroDivisionError):
        return _precisely(terms, point, digits)
    smallest, near = min(filter(None, map(abs, point.values()))), []
    for slope, shrink in ((2, 1), (3, 1000)):
        step = smallest / (10 ** (2 * digits + 10) * shrink)
        moved = {key: value + step * (n + 1) ** slope for n, (key, value) in enumerate(point.items())}
        with contextlib.suppress(ZeroDivisionError):
            near.append(_precisely(terms, moved, digits + 2))
    with mpmath_at(bits_for(digits + 2)) as mp:
        if len(near) == 2:
            first, second = map(mp.matrix, near)
            if mp.norm(first - second) * 10**digits <= mp.norm(first):
                return near[1]
    raise InputError(
        "the amplitude has no limit at one of the points; give that point's kinematics to reduce()"
    )


def _precisely(terms: ExpandedTerms, point: Mapping[Expression, Fraction], digits: int) -> list[Any]:
    """The three coefficients at one point. Those of the integrals are exact, and the precision rises."""

    @functools.cache
    def value_of(expression: Expression) -> list[Fraction]:
        return [evaluate(expression.coefficient(I, n), point) for n in (0, 1)]

    def attempt(bits: int) -> tuple[list[Any], float]:
        precision = 15 * math.ceil(bits / 49)  # digits, in steps that the cache can meet again
        integrals = {
            key: _precise_integral(key.name, arguments[key], point[_MU2], precision) for key in terms
        }
        with mpmath_at(bits) as mp:
            sums, largest = [mp.mpc(0)] * 3, mp.zero
            for key, laurent in integrals.items():
                laurent = list(map(mp.convert, laurent))
                for order, coefficient, value in _products(terms[key], laurent):
                    weight = mp.mpc(*(mp.fdiv(x.numerator, x.denominator) for x in value_of(coefficient)))
                    sums[order] += weight * value
                    largest = max(largest, abs(weight) * max(map(abs, laurent)))
            lost = mp.mag(largest) - max(map(mp.mag, sums)) if largest else 0
            return list(map(exported, sums)), float(wanted + lost - bits)

    arguments = {key: tuple(value_of(x)[0] for x in key.arguments) for key in terms}
    wanted = bits_for(digits)
    sums, _, is_settled = until_settled(attempt, wanted + 30, wanted + _MOST_LOST)
    return sums if is_settled else [0 * part for part in sums]
