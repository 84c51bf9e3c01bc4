"""Quadrature over one variable, to check a result. It shares nothing with the bracket series.

An oscillating tail is split into waves, and each is integrated along a ray on which it decays.
"""

import cmath
import contextlib
import itertools
import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import sympy as sp
from flint import acb, arb

from coding.clock import check_clock
from radcorr._brackets.method.forms import as_exponentials, by_shape, factors, multiplied_out
from radcorr._brackets.numerics.balls import compiled, scaled_besselk
from radcorr._brackets.numerics.summation import log_size
from radcorr._core.precision import flint_at, until_settled

MAX_PANELS = 1500
LEAST_PRECISION, MAX_PRECISION = 80, 20_000
NODES, WEIGHTS = (array.tolist() for array in np.polynomial.legendre.leggauss(12))

BallFunction = Callable[[float], acb]


@dataclass(frozen=True)
class Quadrature:
    value: acb
    error: arb

    def __add__(self, other: "Quadrature") -> "Quadrature":
        return Quadrature(self.value + other.value, self.error + other.error)


class _Failed(Exception):
    """The quadrature does not settle."""


def quadrature(integrand: sp.Expr, x: sp.Symbol) -> Quadrature | None:
    """∫₀^∞ of a convergent integrand without parameters, to about 12 digits; None if that fails."""
    try:
        with flint_at(LEAST_PRECISION):
            return _from_one(integrand, x) + _from_one(integrand.xreplace({x: 1 / x}) / x**2, x)
    except (_Failed, OverflowError):
        return None


def _from_one(integrand: sp.Expr, x: sp.Symbol) -> Quadrature:
    weighted = integrand * x

    def size(expression: sp.Expr, t: float) -> float:
        return log_size(_on_axis(expression, x, t))

    def along_axis(t: float) -> acb:
        return _on_axis(weighted, x, t)

    functions = [f for f in integrand.atoms(sp.sin, sp.cos, sp.besselj) if f.has(x)]
    waves = [f for f in functions if size(f.args[-1], 400) > size(f.args[-1], 200) + 1]
    if not waves and not any(e.exp.has(sp.I) for e in integrand.atoms(sp.exp)):
        return _to_infinity(along_axis)
    sums = [p.base for p in integrand.atoms(sp.Pow) if p.base.is_Add and p.base.has(x)]
    if any(total.has(sp.exp) for total in sums):
        # Such a sum has zeros all along the imaginary axis, but it usually damps the waves by itself.
        with contextlib.suppress(_Failed):
            return _to_infinity(along_axis)
    # The waves are separated only where each has begun to oscillate, since they cancel before that.
    start = 0.0
    for wave in waves:
        order = abs(complex(wave.order)) if isinstance(wave, sp.besselj) else 0
        while size(wave.args[-1], start) < math.log2(1 + order):
            start += 0.25
    for total in (total for total in sums if not total.is_positive):
        # Its zeros may lie near the axis, as far out as its terms compete.
        sizes = [sorted(size(term, k / 4) for term in total.args) for k in range(80)]
        start = max([start, *(k / 4 + 0.25 for k, row in enumerate(sizes) if row[-1] < row[-2] + 2)])
    tails = _separate_waves(integrand.xreplace({w: _as_waves(w) for w in waves}), x)
    turns = {phase: _turn(phase, x) for phase in tails}
    start = max(start, *(last for last, _ in turns.values()))
    total = _adaptive(along_axis, np.linspace(0, start, math.ceil(start) + 1).tolist())
    degree = max([1.0, *(abs(complex(p.exp)) for p in _inner_powers(integrand, x))])
    for phase, tail in tails.items():
        direction = cmath.exp(1j * turns[phase][1] * math.pi / (5 * degree))
        total += _along_ray(tail, x, start, direction)
    return total


def _inner_powers(integrand: sp.Expr, x: sp.Symbol) -> list[sp.Expr]:
    """Powers inside sums and functions: they limit how far a ray may turn from the axis."""
    inner = [p.base for p in integrand.atoms(sp.Pow) if p.base.is_Add] + list(integrand.atoms(sp.Function))
    return [p for part in inner for p in part.atoms(sp.Pow) if p.has(x)]


def _as_waves(function: sp.Expr) -> sp.Expr:
    if not isinstance(function, sp.besselj):
        return as_exponentials(function)
    order, z = function.args
    phases = {unit: sp.exp(unit * z) * sp.exp(-unit * sp.pi * order / 2) for unit in (sp.I, -sp.I)}
    return sp.Add(
        *(wave * scaled_besselk(order, -unit * z) / (unit * sp.pi) for unit, wave in phases.items())
    )


def _separate_waves(integrand: sp.Expr, x: sp.Symbol) -> dict[sp.Expr, sp.Expr]:
    """The terms by the imaginary part of their exponent."""
    tails: dict[sp.Expr, sp.Expr] = defaultdict(lambda: sp.S.Zero)
    for product in multiplied_out(integrand, (x,)):
        constant, rest = factors(product, (x,))
        exponentials = {a: k for a, k in rest.items() if isinstance(a, sp.exp)}
        exponent = sp.expand_mul(sp.Add(*(a.exp * k for a, k in exponentials.items())))
        phase = sp.Add(*(sp.im(c) * shape for shape, c in by_shape(exponent, (x,)).items()))
        amplitude = sp.Mul(*(atom**k for atom, k in rest.items() if atom not in exponentials))
        tails[phase] += constant * amplitude * sp.exp(exponent)
    return tails


def _turn(phase: sp.Expr, x: sp.Symbol) -> tuple[float, int]:
    """ln x beyond the last stationary point of a phase, and the sign of its slope from there on."""
    if not phase.has(x):
        return 0.0, 0
    slope = phase.diff(x)
    places = [k / 8 for k in range(240)]
    signs = [1 if _on_axis(slope, x, t).real > 0 else -1 for t in places]
    turning = (t + 0.25 for t, sign in zip(places, signs, strict=True) if sign != signs[-1])
    return max(turning, default=0.0), signs[-1]


def _on_axis(expression: sp.Expr, x: sp.Symbol, t: float) -> acb:
    return _sample(expression, x, lambda: acb(t).exp())


def _along_ray(tail: sp.Expr, x: sp.Symbol, start: float, direction: complex) -> Quadrature:
    """∫ from exp(start), along x = exp(start) (1 + direction (eᵗ - 1))."""

    def integrand(t: float) -> acb:
        value = _sample(tail, x, lambda: acb(start).exp() * (1 + direction * acb(t).expm1()))
        return value * direction * (acb(start) + t).exp()

    return _to_infinity(integrand)


def _sample(expression: sp.Expr, x: sp.Symbol, place: Callable[[], acb]) -> acb:
    check_clock()
    function = compiled(expression)
    if (value := function({x: place()})).rel_accuracy_bits() > 50:  # most are, at the precision already set
        return value.mid()

    def attempt(bits: int) -> tuple[acb, float]:
        with flint_at(bits):
            value = function({x: place()})
        good = value.is_finite() and (value.rel_accuracy_bits() > 50 or log_size(value) < -1e6 or bits > 5000)
        return value, 0 if good else math.inf

    value, _, settled = until_settled(attempt, LEAST_PRECISION, MAX_PRECISION)
    if not settled:
        raise _Failed
    return value.mid()


def _to_infinity(integrand: BallFunction) -> Quadrature:
    """∫₀^∞ dt, in panels that grow until the integrand is negligible and falling."""
    edges = [0.0, 1e-5, 2e-3, 0.3]
    sizes = [log_size(integrand(t)) + math.log2(t) for t in edges[1:]]
    while not (edges[-1] > 1 and sizes[-1] <= sizes[-2] <= max(sizes) - 50) and max(sizes[-8:]) > -math.inf:
        edges.append(edges[-1] + max(1, edges[-1] / 3))
        sizes.append(log_size(integrand(edges[-1])) + math.log2(edges[-1]))
        if edges[-1] > 1e9:
            raise _Failed
    return _adaptive(integrand, edges)


def _adaptive(integrand: BallFunction, edges: list[float]) -> Quadrature:
    """Gauss-Legendre panels, halved until that changes nothing."""

    def panel(left: float, right: float) -> acb:
        half = (right - left) / 2
        terms = (w * integrand(left + half * (1 + u)) for u, w in zip(NODES, WEIGHTS, strict=True))
        return half * sum(terms, acb(0))

    waiting = [(left, right, panel(left, right)) for left, right in itertools.pairwise(edges)]
    scale = sum((abs(value) for _, _, value in waiting), arb(0))
    total, error, size = acb(0), arb(0), arb(0)
    for _ in range(MAX_PANELS):
        if not waiting:
            return Quadrature(total, error + size * 1e-13)
        left, right, whole = waiting.pop()
        middle = (left + right) / 2
        halves = [(left, middle, panel(left, middle)), (middle, right, panel(middle, right))]
        finer = halves[0][2] + halves[1][2]
        scale = scale.max(abs(finer))
        if abs(finer - whole) > scale * 1e-13:
            waiting += halves
        else:
            total, error, size = total + finer, error + abs(finer - whole), size + abs(finer)
    raise _Failed
