"""What can be done to strings of Dirac matrices, and to Levi-Civita tensors, without a trace."""

from collections.abc import Callable
from typing import Any

import numpy as np

from coding.algebra.expression import Expression, Scalar, Symbol, as_expression
from coding.algebra.listing import lines_of
from coding.algebra.matrices import SpinLine
from coding.algebra.slots import (
    Vector,
    dot,
    four,
    slot_of,
    slot_order,
)
from coding.errors import InputError
from coding.kernels import state as rule
from coding.kernels.words import (
    EPSILON,
    FIELD,
    GAMMA5_HV_SLOT,
    IMAGINARY_WORD,
    MATRICES,
    field_of,
    kind_of,
)
from coding.terms import machine
from coding.terms.arrays import Terms
from coding.terms.codes import DIMENSIONS, line_code


def beyond_four(slots: np.ndarray) -> np.ndarray:
    """Which of these slots reach outside the four dimensions. So does the γ5 of 't Hooft and Veltman."""
    return (DIMENSIONS[slots] < 0) | (DIMENSIONS[slots] > 4)


def slots_on_line(words: np.ndarray, line: int) -> np.ndarray:
    """Each term's slots on the line, padded with zeros."""
    on_line = np.where(words >> 45 == MATRICES << 15 | line, words, 0)
    on_line = on_line[:, on_line.any(axis=0)]
    return np.hstack([field_of(on_line, position) for position in (1, 2, 3)])


def contract_epsilons(expression: Expression) -> Expression:
    """Replace products of Levi-Civita tensors by metrics, until no term has two."""
    words = expression.packed.words
    is_tensor = kind_of(words) == EPSILON
    counts = is_tensor.sum(axis=1)
    if not (counts > 1).any():
        return expression
    if (many := counts > 2).any():
        is_wide = np.any([beyond_four(field_of(words[many], position)) for position in range(4)], axis=0)
        if ((is_wide & is_tensor[many]).sum(axis=1) > 1).any():
            raise InputError(
                "beyond four dimensions, a product of three Levi-Civita tensors depends on which two are "
                "contracted; give them four-dimensional slots, such as four(a)"
            )
    return Expression(machine.exhaust(rule.CONTRACT_EPSILONS, expression.packed, options=(EPSILON, 0)))


def contract(expression: Scalar) -> Expression:
    """Sum the indices that repeat within a spin line, and contract products of Levi-Civita tensors.

    In d dimensions γ^μ a̸ γ_μ = (2 − d) a̸ and γ^μ a̸ b̸ γ_μ = 4 a·b + (d − 4) a̸ b̸. γ5 goes to the left.

    Parameters
    ----------
    expression : Expression

    Examples
    --------
    >>> from radcorr.dirac import Index, contract, gamma, vectors
    >>> mu, (p, q, k) = Index("mu"), vectors("p q k")
    >>> contract(gamma(mu, p, q, k, mu))
    -2*gamma(k,q,p)
    """
    terms = contract_epsilons(as_expression(expression)).packed
    return Expression(_on_all_lines(terms, _contracted))


def _has_hv_gamma5(terms: Terms, line: int) -> bool:
    return bool((slots_on_line(terms.words, line) == GAMMA5_HV_SLOT).any())


def _contracted(terms: Terms, line: int) -> Terms:
    if _has_hv_gamma5(terms, line):
        terms = machine.exhaust(rule.MOVE_GAMMA5, terms, line)
    return machine.exhaust(rule.CONTRACT_STRING, terms, line)


def _on_all_lines(terms: Terms, rewrite: Callable[[Terms, int], Terms]) -> Terms:
    """One line's metrics may enter the others, so several lines are gone through until nothing changes."""
    lines = lines_of(terms.words)
    while True:
        before = terms
        for line in lines:
            terms = rewrite(terms, line)
        if len(lines) < 2 or Expression(before) == Expression(terms):
            return terms


def _ordered(terms: Terms, line: int, first: int = 0, last: int = 0) -> Terms:
    """Order a line's matrices by name, but with the slots `first` and `last` at its ends."""
    matrices = terms.words[kind_of(terms.words) == MATRICES]
    codes = {code for position in (1, 2, 3) for code in field_of(matrices, position).tolist() if code}
    ranks = np.zeros(FIELD + 1, dtype=np.int64)
    ranks[sorted(codes, key=lambda code: slot_order(slot_of(code)))] = np.arange(len(codes))
    ranks[last], ranks[first], ranks[GAMMA5_HV_SLOT] = len(codes), -1, -2
    return machine.exhaust(rule.ORDER_STRING, terms, line, ranks=ranks)


def simplify(expression: Scalar) -> Expression:
    """`contract`, and bring each string into the order of the names, so that equal strings cancel.

    This uses b̸ a̸ = 2 a·b − a̸ b̸.

    Parameters
    ----------
    expression : Expression

    Examples
    --------
    >>> from radcorr.dirac import gamma, simplify, vectors
    >>> p, q = vectors("p q")
    >>> simplify(gamma(p, q) + gamma(q, p))
    2*p.q
    """
    return Expression(_on_all_lines(contract(expression).packed, _ordered))


def dirac_equation(
    expression: Scalar,
    line: SpinLine = 1,
    *,
    left: tuple[Vector, Scalar] | None = None,
    right: tuple[Vector, Scalar] | None = None,
) -> Expression:
    """Simplify ū(q) X u(p) with ū q̸ = m ū, p̸ u = m u and p² = q² = m².

    Parameters
    ----------
    expression : Expression
        The matrices X between the spinors.
    line : int or str
        Their spin line.
    left, right : (Vector, mass), optional
        The momentum and mass of each spinor. For a spinor v, give minus the mass.

    Examples
    --------
    >>> from radcorr.dirac import Index, Symbol, dirac_equation, gamma, vectors
    >>> mu, m, (p, q) = Index("mu"), Symbol("m"), vectors("p q")
    >>> dirac_equation(gamma(p, mu), left=(q, m), right=(p, m))
    -m*gamma(mu) + 2*p(mu)
    """
    slots, ends, masses, shell = [0, 0], [0, 0], {}, {}
    for side, spinor in enumerate((left, right)):
        if spinor is None:
            continue
        if not isinstance(spinor, tuple | list) or len(spinor) != 2 or not isinstance(spinor[0], Vector):
            raise InputError("a spinor is given as (momentum, mass), with a single vector as its momentum")
        momentum, mass = spinor[0], as_expression(spinor[1])
        if not mass.is_scalar():
            raise InputError("a mass may hold no matrices or indices")
        stand_in = Symbol(f"mass{side}_", internal=True)
        slots[side], ends[side] = momentum.code, momentum.code << 15 | stand_in.code
        masses[stand_in], shell[dot(momentum, momentum)] = mass, mass**2
    terms = _ordered(contract(expression).packed, line_code(line), *slots)
    if left and four(left[0]) != left[0] and _has_hv_gamma5(terms, line_code(line)):
        raise InputError(f"to pass the γ5 of the scheme hv, the momentum {left[0]} must be four-dimensional")
    terms = machine.apply(rule.STRIP_ENDS, terms, line_code(line), (ends[0], ends[1])).terms
    return Expression(terms).substitute({**masses, **shell})


def bar(expression: Scalar) -> Expression:
    """γ⁰ X† γ⁰ on every spin line: the factor of a conjugate amplitude, (ū X v)* = v̄ bar(X) u.

    Parameters
    ----------
    expression : Expression
        Its symbols and vectors are taken as real.

    Examples
    --------
    >>> from radcorr.dirac import I, bar, gamma, vectors
    >>> bar(I * gamma(*vectors("p q")))
    -I*gamma(q,p)
    """
    terms = as_expression(expression).packed
    is_imaginary: Any = terms.words[:, 0] == IMAGINARY_WORD
    terms = terms._replace(numerators=np.where(is_imaginary, -terms.numerators, terms.numerators))
    for line in lines_of(terms.words):
        terms = machine.apply(rule.REVERSE, terms, line).terms
    return Expression(terms)
