"""The comparison of a result with quadrature, and the choice of a point at which to make it."""

import math
import random
import warnings
from collections.abc import Iterable
from dataclasses import dataclass

import mpmath
import sympy as sp
from flint import acb, arb

from coding.errors import InputError, RadcorrWarning
from radcorr._brackets.checks.cubature import cubature
from radcorr._brackets.checks.quadrature import Quadrature, quadrature
from radcorr._brackets.method.forms import Variables
from radcorr._brackets.numerics.balls import balls_at, compiled
from radcorr._brackets.numerics.summation import log_size
from radcorr._brackets.numerics.values import as_mpmath, value_of
from radcorr._brackets.symbolic.algebra import Bindings, Unsolved, shown
from radcorr._core.precision import flint_at

LEAST_DIGITS = 2  # tells the right series from a wrong one
STRONG_DIGITS = 5  # also shows a small term that is missing
CHECK_BITS = 50


@dataclass(frozen=True)
class Check:
    """Whether quadrature confirmed the result, and a sentence that says how well and where."""

    passed: bool
    report: str
    mirrored: bool = False  # the series passed with spacelike invariants, which leaves the value unchecked
    digits: int | None = None  # of the agreement; None if there is none to count, as for an exact zero

    @property
    def strong(self) -> bool:
        return self.passed and (self.digits is None or self.digits >= STRONG_DIGITS)

    @property
    def confirmed_digits(self) -> int | None:
        return self.digits if self.passed else 0

    @staticmethod
    def of_all(checks: list["Check"]) -> "Check":
        """As good as the weakest."""
        return Check(
            all(check.passed for check in checks),
            "; ".join(check.report for check in checks),
            any(check.mirrored for check in checks),
            min((check.digits for check in checks if check.digits is not None), default=None),
        )


def estimate_of(integrand: sp.Expr, variables: Variables) -> Quadrature | None:
    if integrand == 0:
        return Quadrature(acb(0), arb(0))
    return quadrature(integrand, variables[0]) if len(variables) == 1 else cubature(integrand, variables)


def compare(value: acb, estimate: Quadrature | None, point: Bindings | None = None) -> Check:
    """Raises if the two disagree."""
    where = " at " + ", ".join(f"{s.name}={shown(v)}" for s, v in point.items()) if point else ""
    if estimate is None:
        return Check(False, f"not checked: quadrature did not settle{where}")
    with flint_at(64):
        error, gap = log_size(estimate.error), log_size(value.mid() - estimate.value.mid())
    digits = (max(log_size(value), log_size(estimate.value)) - max(error, gap)) * math.log10(2)
    if gap > error + 3 and digits < 9:
        raise Unsolved(f"its series disagree with quadrature{where}")
    error_text = mpmath.nstr(as_mpmath(acb(estimate.error), 20), 1)
    if value.is_zero():
        return Check(True, f"checked: quadrature gives zero within {error_text}{where}")
    if digits < LEAST_DIGITS:
        return Check(
            False, f"not checked: quadrature agrees, but its error of {error_text} is too large{where}"
        )
    verdict = "checked" if digits >= STRONG_DIGITS else "only roughly checked"
    report = f"{verdict}: agrees with quadrature to {int(digits)} digits{where}"
    return Check(True, report, digits=int(digits))


def warn_unless_checked(check: Check) -> None:
    if not check.strong:
        warnings.warn(f"the result is {check.report}", RadcorrWarning, stacklevel=3)


def gives(formula: sp.Expr, value: acb) -> bool:
    """Whether a formula without parameters has this value."""
    try:
        own = value_of(formula, CHECK_BITS)
    except InputError:
        return False
    bits = min(CHECK_BITS - 8, value.rel_accuracy_bits() - 4)
    with flint_at(bits + 30):
        return log_size(own.mid() - value.mid()) <= max(log_size(own), log_size(value)) - bits


def holds(margins: Iterable[sp.Expr], point: Bindings) -> bool:
    with flint_at(200):
        balls = [compiled(margin)(balls_at(point)) for margin in margins]
    return all(ball.real > 0 and ball.imag.contains(0) for ball in balls)


def sample_point(symbols: Iterable[sp.Symbol], margins: list[sp.Expr]) -> Bindings | None:
    """Unremarkable rational values at which each margin is positive, and by a fair amount if it can be."""
    ordered, functions = sorted(symbols, key=str), [compiled(margin) for margin in margins]
    draw = random.Random(0)

    def shortfall(point: list[int]) -> float:
        values = {symbol: acb(k / 97) for symbol, k in zip(ordered, point, strict=True)}
        sizes = [float(function(values).real.mid()) for function in functions]
        return sum(max(0, 0.55 - s) ** 2 + (s <= 0) if math.isfinite(s) else math.inf for s in sizes)

    best = [draw.randrange(50, 190) for _ in ordered]
    least = shortfall(best)
    for _ in range(1200 if ordered else 0):
        if least == 0:
            break
        reach = draw.choice((5, 20, 80, 300))
        trial = [k + draw.randint(-reach, reach) * (draw.random() < 0.5) for k in best]
        allowed = all(
            k % 97 and abs(k) < 3000 and (k > 0 or not s.is_positive)
            for s, k in zip(ordered, trial, strict=True)
        )
        if allowed and len(set(trial)) == len(trial) and (new := shortfall(trial)) < least:
            best, least = trial, new
    point = {symbol: sp.Rational(k, 97) for symbol, k in zip(ordered, best, strict=True)}
    return point if holds(margins, point) else None
