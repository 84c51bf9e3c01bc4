"""Dirac algebra: traces in four and in n dimensions, open strings, and exact results.

>>> from radcorr.dirac import gamma, indices, slash, symbols, trace4, vectors
>>> (m,), (p, q), (mu,) = symbols("m"), vectors("p q"), indices("mu")
>>> trace4((slash(p) + m) * gamma(mu) * (slash(q) + m) * gamma(mu))
16*m^2 - 8*p.q
"""

from coding.algebra import (
    Expression,
    I,
    Index,
    Symbol,
    Vector,
    VectorSum,
    bar,
    chisholm,
    contract,
    dirac_equation,
    dot,
    epsilon,
    four,
    gamma,
    gamma5,
    gamma6,
    gamma7,
    hat,
    indices,
    limits,
    metric,
    simplify,
    slash,
    symbols,
    trace4,
    tracen,
    vectors,
)

__all__ = [
    "Expression",
    "I",
    "Index",
    "Symbol",
    "Vector",
    "VectorSum",
    "bar",
    "chisholm",
    "contract",
    "dirac_equation",
    "dot",
    "epsilon",
    "four",
    "gamma",
    "gamma5",
    "gamma6",
    "gamma7",
    "hat",
    "indices",
    "limits",
    "metric",
    "simplify",
    "slash",
    "symbols",
    "trace4",
    "tracen",
    "vectors",
]
