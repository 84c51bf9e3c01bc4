"""One point to any number of digits.

The formulas are 0/0 where a Gram or Cayley determinant vanishes. Such a point is approached from two
sides, so closely that the difference is beyond the digits asked for. If the sides disagree, it is singular.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import mpmath

from coding.errors import InputError
from radcorr._core.precision import GUARD_BITS, bits_for, exported, mpmath_at, until_settled
from radcorr._integrals.scalar.compiled import formula
from radcorr._integrals.scalar.routes import LINES, ON_SHELL, Route, edge_kinds, pattern, routes

Parts = list[Any]  # Re and Im of the finite part and of the two poles
_STEPS = (131, -173, 211, 97, -241, 151)  # no relation among the invariants survives these


def _missing_bits(parts: Parts, others: Parts, needed: int) -> float:
    if not all(map(mpmath.isfinite, parts + others)):
        return math.inf
    shift = max(mpmath.mag(mpmath.fsub(a, b, prec=20)) for a, b in zip(parts, others, strict=True))
    return -math.inf if shift == -mpmath.inf else float(needed + shift - max(map(mpmath.mag, parts)))


def _by_route(name: str, route: Route, point: Sequence[Fraction], needed: int, bits: int) -> Parts | None:
    """None if a few rises of the precision do not settle it."""
    run = formula(route.case, LINES[name])
    arguments = {str(n): point[column] for n, column in enumerate(route.columns)} | {"mu2": point[-1]}

    def attempt(bits: int) -> tuple[Parts | None, float]:
        trials = (run.at_precision(arguments | {"trial": trial}, bits) for trial in (0, 1))
        parts, again = ([values.get(str(row), 0) for row in range(6)] for values in trials)
        missing = _missing_bits(parts, again, needed)
        return (None, 0) if missing == math.inf else (parts, missing)  # no precision helps 0/0

    parts, _, settled = until_settled(attempt, bits, 3 * bits)
    return parts if settled else None


def _generic(name: str, point: Sequence[Fraction], needed: int, bits: int) -> Parts | None:
    tries = routes(name, pattern(LINES[name], point[:-1]))[:2]
    return next(filter(None, (_by_route(name, route, point, needed, bits) for route in tries)), None)


def _approached(name: str, point: Sequence[Fraction], needed: int, bits: int, closeness: int) -> Parts | None:
    """Legs on shell stay so, since the poles depend on that."""
    kinds = edge_kinds(LINES[name], pattern(LINES[name], point[:-1]))
    step = min(abs(x) for x in point[:-1] if x) / 2**closeness
    sides = []
    for side in (step, -step / 3):
        moved = [p + side * n * (kind != ON_SHELL) for p, n, kind in zip(point, _STEPS, kinds, strict=False)]
        sides.append(_generic(name, [*moved, *point[len(moved) :]], needed + 4, bits + 4 * closeness))
    first, second = sides
    return first if first and second and _missing_bits(first, second, needed) <= 0 else None


def at_digits(name: str, point: Sequence[Fraction], digits: int) -> list[Any]:
    """The three coefficients at the arguments and μ², to `digits` of the largest, as mpmath numbers."""
    needed = bits_for(digits)
    sizes = [x.numerator.bit_length() - x.denominator.bit_length() for x in point[:-1] if x] or [0]
    longest = max(x.numerator.bit_length() for x in point)  # the distance to a threshold may need it all
    bits = needed + max(GUARD_BITS, longest) + 2 * (max(sizes) - min(sizes))
    parts = _generic(name, point, needed, bits)
    for closeness in (2 * needed + GUARD_BITS, 6 * bits):  # at a threshold the error is the step's root
        parts = parts or _approached(name, point, needed, bits, closeness)
    if parts is None:
        with mpmath_at(64) as mp:
            shown = ", ".join(mp.nstr(mp.fdiv(x.numerator, x.denominator), 15) for x in point[:-1])
        raise InputError(
            f"{name}({shown}) is singular: it lies on a Landau singularity, such as the Coulomb pole "
            "at a threshold, or diverges like a power; move the point, or separate dependent propagators"
        )
    resolved = max(map(mpmath.mag, parts)) - needed + 4
    parts = [part if mpmath.mag(part) > resolved else 0 for part in parts]
    with mpmath_at(needed) as mp:
        return [exported(mp.mpc(re, im)) for re, im in zip(parts[::2], parts[1::2], strict=True)]
