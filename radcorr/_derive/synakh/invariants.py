"""Synakh's momenta and invariants, in the metric (+,−,−,−).

One line carries p1 → p2 with mass m, the other p3 → p4 with mass M. ξ = −t and η = s − 2m² − 2M².
"""

from coding.algebra import Expression, dot, symbols, vectors

p1, p2, p3, p4, k = vectors("p1 p2 p3 p4 k")
q = p2 - p1
m, M, m2, M2, xi, eta = symbols("m M m2 M2 xi eta")

_SCALAR_PRODUCTS = {
    dot(p1, p1): m2,
    dot(p2, p2): m2,
    dot(p3, p3): M2,
    dot(p4, p4): M2,
    dot(p1, p2): m2 + xi / 2,
    dot(p3, p4): M2 + xi / 2,
    dot(p1, p3): (eta + m2 + M2) / 2,
    dot(p2, p4): (eta + m2 + M2) / 2,
    dot(p1, p4): (eta - xi + m2 + M2) / 2,
    dot(p2, p3): (eta - xi + m2 + M2) / 2,
}


def in_invariants(expression: Expression) -> Expression:
    """Synakh's decoding block: scalar products of p1 to p4, and even powers of masses, in m², M², ξ, η."""
    return expression.substitute({**_SCALAR_PRODUCTS, m**2: m2, M**2: M2})
