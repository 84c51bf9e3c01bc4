"""Numbers from closed forms: the working precision grows until the digits asked for are settled."""

import math

import mpmath
import sympy as sp
from flint import acb, acb_mat, arb

from coding.clock import check_clock
from radcorr._brackets.numerics.balls import balls_at, compiled
from radcorr._brackets.numerics.summation import log_size
from radcorr._brackets.symbolic.algebra import Bindings, Unsolved
from radcorr._brackets.symbolic.functions import RegulatedLimit, Series, appellf4
from radcorr._brackets.symbolic.laurent import laurent
from radcorr._core.precision import exported, flint_at, mpmath_at, until_settled

MAX_EXTRA_BITS = 60_000
MAX_EXTRA_BITS_IN_SUMS = 6000
ZERO_BITS = 1000
TOO_SLOW = "its series converge too slowly, or cancel too far, at these values"


def value_of(expression: sp.Expr, bits: int, point: Bindings | None = None, finer: int = 0) -> acb:
    """The value to a relative error of 2^-bits. A regulator is at least `finer` bits smaller than that."""
    point = point or {}
    if not isinstance(expression, RegulatedLimit):
        return _settled(expression, point, bits, bits + 40)[0]
    body, regulators = expression.args[0], expression.args[:0:-1]

    def near_zero(smallness: int, precision: int) -> tuple[acb, int]:
        # Each regulator is the cube of the one that goes to zero after it.
        small = {r: sp.Rational(1, 2 ** (smallness * 3**k)) for k, r in enumerate(regulators)}
        return _settled(body, {**point, **small}, bits + 4, precision)

    smallness = bits + 12 + finer
    depth = 3 ** (len(regulators) - 1)
    while True:
        coarse, precision = near_zero(smallness, bits + 50 + depth * smallness)
        fine, precision = near_zero(smallness + 10, precision + 20 * depth)
        if fine.is_zero() or log_size(fine - coarse) < log_size(fine) - bits:
            return _without_noise(fine, bits)
        if smallness > bits + finer + ZERO_BITS // 2:
            away = {**point, **{r: sp.Rational(1, 1009 + 4 * k) for k, r in enumerate(regulators)}}
            sizes = [log_size(_settled(term, away, 10, 64)[0]) for term in sp.Add.make_args(body)]
            if smallness > 3 * max(0, *sizes) + _decay(body, away):
                if log_size(fine) < log_size(coarse) - 5:
                    return acb(0)
                raise Unsolved("its series have a pole that does not cancel")
            if smallness > MAX_EXTRA_BITS // 4:
                raise Unsolved(TOO_SLOW)
        smallness *= 3


def _decay(expression: sp.Expr, point: Bindings) -> float:
    """How many bits an entire pFq may fall below 1, as exp(-z) does."""
    entire = [f for f in expression.atoms(sp.hyper) if len(f.ap) <= len(f.bq)]
    orders = [(log_size(compiled(f.argument)(balls_at(point))), len(f.bq) + 1 - len(f.ap)) for f in entire]
    return max((2 * k * 2 ** min(size / k, 100) for size, k in orders), default=0)


def _front_size(expression: sp.Expr, point: Bindings, precision: int) -> float:
    """log₂ of the smallest term, with each series replaced by its first term."""
    if isinstance(expression, sp.hyper | appellf4):
        return 0
    if isinstance(expression, Series):
        point, expression = {**point, **dict.fromkeys(expression.variables, sp.S.Zero)}, expression.function
    elif (expression.is_Add or expression.is_Mul) and expression.has(sp.hyper, appellf4, Series):
        sizes = [_front_size(part, point, precision) for part in expression.args]
        return min(sizes) if expression.is_Add else sum(sizes)
    size = log_size(_ball(expression, point, precision))
    return size if math.isfinite(size) else 0


def _ball(expression: sp.Expr, point: Bindings, precision: int) -> acb:
    with flint_at(precision):
        return compiled(expression)(balls_at(point))


def _settled(expression: sp.Expr, point: Bindings, bits: int, precision: int) -> tuple[acb, int]:
    summed = expression.has(Series, appellf4)
    limit = 4 * precision + (MAX_EXTRA_BITS_IN_SUMS if summed else MAX_EXTRA_BITS)
    zero_below, failures = None, 0

    def attempt(precision: int) -> tuple[acb, float]:
        nonlocal zero_below, failures
        check_clock()
        value = _ball(expression, point, precision)
        accuracy = value.rel_accuracy_bits()
        if not value.is_finite():
            if (failures := failures + 1) == (2 if summed else 8):
                raise Unsolved(TOO_SLOW)
        elif accuracy >= bits or value.is_zero():
            return _without_noise(value, bits), 0
        elif value.contains(0):
            # Series of size 2^L can cancel to 2^-L, times what stands before them. Far below that is zero.
            if zero_below is None:
                front = min(0, _front_size(expression, point, precision))
                scale = log_size(value) + precision - front
                zero_below = front + min(scale, -3 * scale) - ZERO_BITS - bits - _decay(expression, point)
            if log_size(value) < zero_below:
                return acb(0), 0
        # An extrapolated sum gains only about a third of the bits that it is given.
        return value, 3 * (bits - accuracy) if value.is_finite() and accuracy > 4 else math.inf

    value, precision, settled = until_settled(attempt, precision, limit)
    if not settled:
        raise Unsolved(TOO_SLOW)
    return value, precision


def _without_noise(value: acb, bits: int) -> acb:
    """A real or imaginary part that is below the error of the whole is zero."""
    floor = log_size(value) - bits + 2
    return acb(*(arb(0) if log_size(part) < floor else part for part in (value.real, value.imag)))


def laurent_values(
    expression: sp.Expr, variable: sp.Symbol, lowest: int, order: int, bits: int
) -> dict[int, acb]:
    """The Laurent coefficients from `lowest` to `order`, by interpolation at small values of the variable."""
    count, spare = order - lowest + 1, 3

    def attempt(smallness: int) -> tuple[dict[int, acb], float]:
        accuracy = (count + spare) * smallness + 20
        nodes = [sp.Rational(j + 1, 2**smallness) for j in range(count + spare + 1)]
        samples = [value_of(expression, accuracy, {variable: x}, smallness * (1 - lowest)) for x in nodes]
        with flint_at(2 * accuracy):
            scaled = [value.mid() * acb(j + 1) ** -lowest for j, value in enumerate(samples)]
            best, rough = _interpolated(scaled), _interpolated(scaled[:-1])
            unit = arb(2) ** smallness
            found = [best[k] * unit ** (k + lowest) for k in range(count + spare)]
            errors = [best[k] - rough[k] for k in range(count)]
        rounding = max(map(log_size, scaled)) - accuracy + 20
        noise = [max(log_size(error), rounding) + smallness * (k + lowest) for k, error in enumerate(errors)]
        scale = max(map(log_size, found[: count + 1]))
        sizes = [log_size(value) for value in found[:count]]
        # A coefficient is zero if it is lost in noise that lies far below the others.
        zero = [size <= n + 4 and n <= scale - bits - 10 for size, n in zip(sizes, noise, strict=True)]
        good = all(z or n < size - bits for z, size, n in zip(zero, sizes, noise, strict=True))
        values = {k + lowest: acb(0) if zero[k] else _without_noise(found[k], bits) for k in range(count)}
        return values, 0 if good else math.inf

    coefficients, _, settled = until_settled(attempt, bits // spare + 12, 4 * (bits // spare + 12))
    if not settled:
        raise Unsolved("the coefficients of its expansion do not settle at these values")
    return coefficients


def taylor_balls(formula: sp.Expr, variable: sp.Symbol, count: int) -> list[acb]:
    """The first coefficients of a product of Γ functions without a pole, at the working precision."""
    coefficients = laurent(formula, variable, count - 1)
    return [compiled(coefficients.get(n, sp.S.Zero))({}) for n in range(count)]


def _interpolated(values: list[acb]) -> list[acb]:
    """The coefficients of the polynomial that takes these values at 1, 2, …"""
    size = len(values)
    matrix = acb_mat([[(j + 1) ** k for k in range(size)] for j in range(size)])
    return list(matrix.solve(acb_mat([[value] for value in values])).entries())


def as_mpmath(value: acb, bits: int) -> mpmath.mpf | mpmath.mpc:
    with mpmath_at(bits) as mp:
        real, imaginary = (mp.ldexp(*map(int, x.mid().man_exp())) for x in (value.real, value.imag))
        return exported(mp.mpc(real, imaginary) if imaginary else +real)


def as_sympy(value: acb, bits: int) -> sp.Expr:
    number = as_mpmath(value, bits)
    real, imaginary = (sp.Float(x, precision=bits) if x else sp.S.Zero for x in (number.real, number.imag))
    return real + sp.I * imaginary
