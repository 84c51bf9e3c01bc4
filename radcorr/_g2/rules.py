"""One-loop corrections to the lepton-photon vertex, from the Feynman rules in the unitary gauge.

A lepton of mass m comes in with p − q/2 and leaves with p + q/2. Each vertex is relative to the tree
vertex γ^μ. The boson has the mass M.
"""

from typing import Any

from coding.algebra import (
    Expression,
    I,
    Index,
    Symbol,
    VectorSum,
    as_expression,
    dot,
    gamma,
    gamma5,
    indices,
    metric,
    slash,
    vectors,
)
from coding.errors import InputError
from radcorr._reduction.integral import Integral, d

m, M = Symbol("m"), Symbol("M")
k, p, q = vectors("k p q")
mu, _a, _b, _c, _e = indices("mu alpha beta rho sigma", d)

DIAGRAMS = ("photon", "vector", "scalar", "charged")


def vertex(diagram: str, even: Any = 1, odd: Any = 0) -> Integral:
    """The correction Γ^μ to the vertex γ^μ from one boson, with couplings that are numbers or symbols.

    "photon":  massless, with ψ̄ γ^μ (even + odd γ5) ψ, in the Feynman gauge
    "vector":  neutral and of mass M, with ψ̄ γ^μ (even + odd γ5) ψ
    "scalar":  neutral and of mass M, with ψ̄ (even + i odd γ5) ψ
    "charged": a W of mass M, with ν̄ γ^μ (even + odd γ5) ψ and a massless neutrino
    """
    if diagram not in DIAGRAMS:
        raise InputError(f"unknown diagram {diagram!r:.60}; choose from {', '.join(DIAGRAMS)}")
    even, odd = as_expression(even), as_expression(odd)
    if not (even.is_scalar() and odd.is_scalar()):
        raise InputError("a coupling may hold no matrices or indices")
    before, after, exchanged = k - q / 2, k + q / 2, p - k

    def current(index: Index) -> Expression:
        return I * gamma(index) * (even + odd * gamma5())

    if diagram == "charged":
        bosons = (
            _massive_vector(after, _a, _c) * _three_bosons(before, after) * _massive_vector(before, _e, _b)
        )
        numerator = current(_a) * _fermion(exchanged, 0) * current(_b) * bosons
        return Integral(numerator, [_pole(exchanged, 0), _pole(before, M), _pole(after, M)], k)
    line = _fermion(after, m) * gamma(mu) * _fermion(before, m)
    if diagram == "scalar":
        coupling = I * (even + I * odd * gamma5())
        numerator = coupling * line * coupling * I
    else:
        boson = -I * metric(_a, _b) if diagram == "photon" else _massive_vector(exchanged, _a, _b)
        numerator = current(_a) * line * current(_b) * boson
    mass = 0 if diagram == "photon" else M
    return Integral(numerator, [_pole(before, m), _pole(after, m), _pole(exchanged, mass)], k)


def _pole(momentum: VectorSum, mass: Any) -> Expression:
    return dot(momentum, momentum) - mass**2


def _fermion(momentum: VectorSum, mass: Any) -> Expression:
    return I * (slash(momentum) + mass)


def _massive_vector(momentum: VectorSum, first: Index, second: Index) -> Expression:
    return -I * (metric(first, second) - momentum(first) * momentum(second) / M**2)


def _three_bosons(before: VectorSum, after: VectorSum) -> Expression:
    """The WWγ vertex. At q = 0 it is the derivative of the inverse propagator, as γ^μ is for a lepton."""
    return -(
        metric(_c, _e) * (before + after)(mu)
        + metric(mu, _e) * (q - before)(_c)
        - metric(mu, _c) * (q + after)(_e)
    )
