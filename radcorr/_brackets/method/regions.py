"""Where a series converges, from Stirling's formula for its terms (Horn's theorem)."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
import sympy as sp

from radcorr._brackets.method.rules import Choice
from radcorr._brackets.numerics.balls import shell
from radcorr._brackets.symbolic.algebra import Unsolved, raised, sign_of, slopes


@dataclass(frozen=True)
class Region:
    """The series converges where each of `limits` is below 1."""

    limits: tuple[sp.Expr, ...] = ()
    # For numbers only: the ratio of one shell of terms to the last, which `limits` may overstate.
    ratio: float = 0.0


def region_of(choice: Choice) -> Region | None:
    """None for a series whose terms grow like a factorial."""
    free, term = choice.free, choice.term
    rows = [(1, slopes(a, free)) for a in term.upper] + [(-1, slopes(a, free)) for a in term.lower]
    if any(base.has(*free) and (len(free) > 1 or exponent.has(*free)) for base, exponent in term.powers):
        return None
    limits, balanced = [], []
    for j in range(len(free)):
        growth = sp.Add(*(side * row[j] for side, row in rows))
        sign = sign_of(growth)
        if sign == 1:
            return None
        if sign is None:
            limits.append(growth + 1)
        elif sign == 0:
            balanced.append(j)
    arguments = [_argument(choice, j, rows) for j in balanced]
    if len(balanced) < 2:
        ratio = max((float(a) for a in arguments if a.is_number), default=0.0)
        return Region((*limits, *arguments), ratio)
    face = tuple((side, tuple(float(row[j]) for j in balanced)) for side, row in rows)
    directions, excess, power = _horn_surface(face)
    ratio = 0.0
    if all(argument.is_number for argument in arguments):
        logs = np.array([float(sp.log(argument).evalf()) for argument in arguments])
        ratio = math.exp(min(float((directions @ logs + excess).max()), 700))
    joint = [sp.Add(*(raised(a, sp.Rational(1, power)) for a in arguments))] if power else arguments
    return Region((*limits, *joint), ratio)


def _argument(choice: Choice, j: int, rows: list[tuple[int, tuple[sp.Expr, ...]]]) -> sp.Expr:
    """The limit of |ratio of terms| along one index."""
    n = choice.free[j]
    sizes = [raised(sp.Abs(base), slopes(exponent, [n])[0]) for base, exponent in choice.term.powers]
    sizes += [raised(sp.Abs(row[j]), side * row[j]) for side, row in rows if row[j] != 0]
    argument = sp.Mul(*sizes)
    if argument.is_number and not argument.is_real:
        raise Unsolved("a variable has a complex power inside a sum or function")
    return argument


@cache
def _horn_surface(rows: tuple[tuple[int, tuple[float, ...]], ...]) -> tuple[np.ndarray, np.ndarray, int]:
    """Directions u, the growth of the terms along each beyond that along the axes, and a bound on it.

    The bound is the least whole c with growth ≤ -c Σ u ln u. The series then converges for Σ |xᵢ|^(1/c) < 1:
    c is 2 for Appell's F4, 1 for F2, and 0 (each |xᵢ| < 1) for F1 and F3.
    """
    sides, matrix = np.array([side for side, _ in rows]), np.array([row for _, row in rows])
    count = matrix.shape[1]
    steps = {2: 600, 3: 60}.get(count, 24)
    directions = shell(steps, count) / steps

    def x_log_x(x: np.ndarray) -> np.ndarray:
        return x * np.log(np.maximum(np.abs(x), 1e-300))

    excess = x_log_x(directions @ matrix.T) @ sides - directions @ (x_log_x(matrix.T) @ sides)
    entropy = -x_log_x(directions).sum(axis=1)
    mixed = entropy > 0
    return directions, excess, max(0, math.ceil((excess[mixed] / entropy[mixed]).max() - 1e-9))
