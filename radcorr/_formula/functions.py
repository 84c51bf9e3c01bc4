"""The functions that a formula may call."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from radcorr._formula.values import ZERO, Operand, Value, as_value, node


def sqrt(x: Value) -> Value:
    return node("sqrt", x, sign=1)


def log(x: Value) -> Value:
    return node("log", x)


def log1p(x: Value) -> Value:
    return node("log1p", x, sign=x.sign)


def expm1(x: Value) -> Value:
    """eˣ − 1, for x below 700."""
    return node("expm1", x, sign=x.sign)


def sin(x: Value) -> Value:
    """The sine, for |x| ≤ π/2 only."""
    return node("sin", x, sign=x.sign)


def atan2(y: Value, x: Value) -> Value:
    """The angle of the point (x, y), for y ≥ 0 only."""
    return node("atan2", y, x, sign=1)


def coth_integral(z: Value) -> Value:
    """Q(z) = ∫₀ᶻ x coth x dx = ½ Li2(1 − e⁻²ᶻ) + z²/2."""
    return node("coth_integral", z, sign=z.sign)


def tanh_integral(z: Value) -> Value:
    """Synakh's L(z) = ∫₀ᶻ x tanh x dx = ½ Q(2z) − Q(z)."""
    return node("tanh_integral", z, sign=z.sign)


def _choice(operation: str, condition: Value, if_true: Operand, if_false: Operand) -> Value:
    a, b = as_value(if_true), as_value(if_false)
    return a if a is b else node(operation, condition, a, b, sign=a.sign if a.sign == b.sign else 0)


def where(condition: Value, if_true: Operand, if_false: Operand) -> Value:
    """Both sides are computed; a NaN on the side not taken does no harm."""
    return _choice("where", condition, if_true, if_false)


def smaller(a: Value, b: Value) -> Value:
    return where(a < b, a, b)


def rarely(condition: Value, if_true: Operand, if_false: Operand) -> Value:
    """`where` whose first side is skipped for a block of points in which none needs it."""
    return _choice("rarely", condition, if_true, if_false)


def not_below_zero(x: Value) -> Value:
    """max(x, 0), known from here on not to be negative."""
    return node("clip", x, sign=1)


def accurate(x: Value, *, positive: bool = False) -> Value:
    """Tell the rounding estimate that x is good to a few units of its last place."""
    return node("accurate", x, sign=1 if positive else x.sign)


def with_error(x: Value, error: Value) -> Value:
    """Tell the rounding estimate that the absolute error of x is `error`, which is computed only then."""
    return node("with_error", x, detail=error, sign=x.sign)


def horner(coefficients: Sequence[Operand], x: Value) -> Value:
    """Σ coefficients[n] xⁿ."""
    total = ZERO
    for coefficient in reversed(coefficients):
        total = total * x + coefficient
    return total


def polynomial(terms: Iterable[tuple[Operand, Sequence[int]]], variables: Sequence[Value]) -> Value:
    """Σ c Π variables[i]^powers[i] over (c, powers), nested so that the last variables are innermost.

    Put the variables that stay fixed over a scan last: their part is then computed once.
    """
    if not variables:
        return sum((coefficient for coefficient, _ in terms), ZERO) + ZERO
    by_power = defaultdict(list)
    for coefficient, powers in terms:
        by_power[powers[0]].append((coefficient, powers[1:]))
    degree = max(by_power, default=0)
    return horner([polynomial(by_power[n], variables[1:]) for n in range(degree + 1)], variables[0])
