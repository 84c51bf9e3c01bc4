"""One and two lines, at μ = 1."""

import math
from fractions import Fraction

import flint

from radcorr._formula import functions as real
from radcorr._formula.complex import Complex, choose
from radcorr._formula.functions import where
from radcorr._formula.values import EPSILON
from radcorr._integrals.scalar.edges import Root, factorised, log_below, vanishes
from radcorr._integrals.scalar.faces import on_edge
from radcorr._integrals.scalar.loop import Loop, TracedLaurent, first_of, series

_TERMS = 9


def tadpole(loop: Loop) -> TracedLaurent:
    m = loop.m[0]
    return series(where(m > 0, m * (1 - real.log(m)), 0), m)


def _near_one(r: Root, closed_form: Complex, derivative: bool) -> Complex:
    """ψ = r ln r/(r − 1), or dψ/d ln r: by its series in ln r wherever that reaches the working precision."""
    square, total = r.log * r.log, Complex(0)
    for n in range(2 * _TERMS, 0, -2):
        bernoulli = flint.fmpq.bernoulli(n)
        total = total * square + Fraction(int(bernoulli.p), int(bernoulli.q) * math.factorial(n - derivative))
    expansion = 0.5 + r.log * total if derivative else 1 + r.log / 2 + square * total
    return choose((r.log.norm() / 36) ** _TERMS < EPSILON / 256, expansion, closed_form)


def bubble(loop: Loop) -> TracedLaurent:
    """1/ε − ∫ ln F = 1/ε + 2 − ln m₁ − Σ ψ(r)."""
    lead, roots = on_edge(loop, 0, 1)
    finite = 2 - log_below(lead)
    for r in roots:
        finite -= choose(r.zero | r.infinite, 0, _near_one(r, r.log / (1 - r.inverse), derivative=False))
    return series(finite, 1)


def bubble_slope(loop: Loop) -> TracedLaurent:
    """∂B0/∂p². On shell beside a massless line it has a soft pole."""
    (m0, m1), y = loop.m, loop.y(0, 1)
    small, large, gap = factorised(m0, y, m1, loop.kallen(0, 1))

    def slope(r: Root) -> Complex:
        closed_form = (1 - r.inverse * (1 + r.log)) / (1 - r.inverse) / (1 - r.inverse)
        return choose(r.infinite, 1, choose(r.zero, 0, _near_one(r, closed_form, derivative=True)))

    soft = series(2 - real.log(m0 + m1), 1).times(-1 / (2 * (m0 + m1)))
    return first_of(
        (vanishes(y) & (vanishes(m0) | vanishes(m1)), soft),
        (vanishes(gap) & vanishes(real.accurate(m0 - m1)) & (y > 0), series(1 / (6 * m0))),
        otherwise=series((slope(large) - slope(small)) / gap),
    )
