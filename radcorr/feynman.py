"""Scalar Feynman integrals in D dimensions: Symanzik polynomials, closed forms and the expansion in ε."""

from collections.abc import Iterable, Mapping, Sequence

import sympy as sp

from coding.limits import MAX_TERMS
from radcorr._brackets.loops.propagators import Propagator, read_momentum, read_rows, routed
from radcorr._brackets.reading import read_names
from radcorr._brackets.result import Assignments, ClosedForm, FormulaInput
from radcorr._brackets.symbolic.expansion import expand
from radcorr._feynman.integral import LoopIntegral

__all__ = ["ClosedForm", "LoopIntegral", "expand", "from_graph", "from_propagators"]


def from_propagators(
    propagators: Iterable[str | sp.Expr | Sequence[FormulaInput]],
    loops: str | sp.Symbol | Iterable[str | sp.Symbol] = "k",
    kinematics: Assignments | None = None,
    dimension: FormulaInput = "D",
    *,
    max_terms: int = MAX_TERMS,
) -> LoopIntegral:
    """The integral ∫ ∏ dᴰk/(iπ^(D/2)) ∏ 1/(m² − q² − i0)ᵃ of a list of propagators.

    Parameters
    ----------
    propagators : list
        Each is `(momentum, mass=0, power=1)`, or the same as text such as "k+p, m, 2". Masses and powers may
        be numbers or formulas. A negative power is a numerator.
    loops : str or list
        The loop momenta, such as "k, l".
    kinematics : str or dict, optional
        The scalar products of the external momenta, such as `{"p.p": "s"}` or "p^2=0, q^2=0, (p+q)^2=s".
    dimension : str, number or SymPy expression
    max_terms : int
        The limit of `oneloop.reduce_by_parts`, for an integral that the brackets alone cannot do.

    Examples
    --------
    >>> from radcorr import feynman
    >>> kite = feynman.from_propagators(["k", "l", "k+p", "l+p", "k-l"], "k, l", "p.p=-Q2")
    >>> kite.expand(0)
    6*zeta(3)/Q2
    """
    lines = [
        Propagator(read_momentum(q), m, a) for q, m, a in read_rows(propagators, "propagator", 1, "k+p,m,1")
    ]
    names = read_names(loops, "the loop momenta")
    return LoopIntegral(lines, [sp.Symbol(name) for name in names], kinematics, dimension, max_terms)


def from_graph(
    edges: Iterable[str | Sequence[FormulaInput]],
    legs: Assignments | Mapping[int, str | sp.Expr] | None = None,
    kinematics: Assignments | None = None,
    dimension: FormulaInput = "D",
    *,
    max_terms: int = MAX_TERMS,
) -> LoopIntegral:
    """The integral of a graph, with a propagator 1/(m² − q² − i0)ᵃ on each edge.

    Parameters
    ----------
    edges : list
        Each is `(vertex, vertex, mass=0, power=1)`, or the same as text such as "1, 2, m".
    legs : str or dict, optional
        The momentum that enters each vertex, as in `{1: "p", 2: "-p"}`. They add up to zero.
    kinematics, dimension, max_terms
        As for `from_propagators`.

    Examples
    --------
    >>> from radcorr import feynman
    >>> feynman.from_graph([(1, 2), (1, 2)], {1: "p", 2: "-p"}, "p.p=-Q2").expand(0)
    -log(Q2) - EulerGamma + 2 + 1/eps
    """
    return LoopIntegral(*routed(edges, legs), kinematics, dimension, max_terms)
