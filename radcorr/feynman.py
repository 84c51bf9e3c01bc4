"""Scalar Feynman integrals in D dimensions: Symanzik polynomials, bracket series and the expansion in ε."""

from typing import Any

import sympy as sp

from radcorr._brackets.loop import LoopIntegral
from radcorr._brackets.reading import read_names
from radcorr._brackets.symanzik import Line, read_momentum, read_rows, routed
from radcorr._brackets.symbolic.expansion import expand

__all__ = ["LoopIntegral", "expand", "from_graph", "from_propagators"]


def from_propagators(
    propagators: Any, loops: Any = "k", kinematics: Any = None, dimension: Any = "D"
) -> LoopIntegral:
    """The integral over the `loops` momenta of propagators `(momentum, mass=0, power=1)` or `"k+p, m, 2"`.

    `kinematics` gives the scalar products of the external momenta, as in `{"p.p": "s"}`.
    """
    lines = [Line(read_momentum(q), m, a) for q, m, a in read_rows(propagators, "propagator", 1, "k+p,m,1")]
    names = read_names(loops, "the loop momenta")
    return LoopIntegral(lines, [sp.Symbol(name) for name in names], kinematics, dimension)


def from_graph(edges: Any, legs: Any = None, kinematics: Any = None, dimension: Any = "D") -> LoopIntegral:
    """The integral of a graph with edges `(vertex, vertex, mass=0, power=1)`.

    `legs` gives the momentum that enters each vertex, as in `{1: "p", 2: "-p"}`.
    """
    return LoopIntegral(*routed(edges, legs), kinematics, dimension)
