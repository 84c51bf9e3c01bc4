"""Dirac matrices and tensors, and what can be done to strings of them without a trace."""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np

from coding.algebra.expression import Expression, Scalar, Symbol, as_expression
from coding.algebra.factors import string_words
from coding.algebra.listing import lines_of
from coding.algebra.slots import (
    GAMMA5,
    GAMMA5_HV,
    Gamma5,
    HatIndex,
    Index,
    Slot,
    Vector,
    VectorSum,
    dot,
    four,
    multilinear,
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
    pack,
)
from coding.terms import machine
from coding.terms.arrays import Terms, from_rows
from coding.terms.codes import DIMENSIONS, line_code

Line = int | str
Scheme = Literal["anticommuting", "hv"]


def gamma(*slots: Slot | Gamma5, line: Line = 1) -> Expression:
    """The product of Dirac matrices on one spin line: γ^μ for an index, p̸ for a vector."""
    code = line_code(line)
    if slots and all(isinstance(slot, Index | Vector | Gamma5) for slot in slots):
        row = string_words(line, [slot.code for slot in slots])  # type: ignore[union-attr]
        return Expression(machine.normalised(from_rows([row], [1])))
    product = as_expression(1)
    for slot in slots:
        if isinstance(slot, Gamma5):
            product *= gamma(slot, line=line)
        else:
            product *= multilinear((slot,), lambda slot_code: pack(MATRICES, code, slot_code, 0, 0))
    return product


def slash(vector: VectorSum, line: Line = 1) -> Expression:
    """p̸ = γ^μ p_μ, for a vector or a sum of vectors."""
    return gamma(vector, line=line)


def gamma5(line: Line = 1, *, scheme: Scheme = "anticommuting") -> Expression:
    """γ5 = iγ⁰γ¹γ²γ³. It anticommutes with every matrix of its line, in any dimension."""
    if scheme not in ("anticommuting", "hv"):
        raise InputError(f'the scheme of γ5 is "anticommuting" or "hv", not {scheme!r:.40}')
    return gamma(GAMMA5_HV if scheme == "hv" else GAMMA5, line=line)


def gamma6(line: Line = 1, *, scheme: Scheme = "anticommuting") -> Expression:
    """1 + γ5."""
    return 1 + gamma5(line, scheme=scheme)


def gamma7(line: Line = 1, *, scheme: Scheme = "anticommuting") -> Expression:
    """1 − γ5."""
    return 1 - gamma5(line, scheme=scheme)


def metric(left: Index | HatIndex, right: Index | HatIndex) -> Expression:
    """g^{μν}, with the signature (+,−,−,−)."""
    return dot(left, right)


def epsilon(first: Slot, second: Slot, third: Slot, fourth: Slot) -> Expression:
    """The Levi-Civita tensor with ε^{0123} = +1; a vector stands for an index contracted with it."""
    return multilinear((first, second, third, fourth), lambda *codes: pack(EPSILON, *codes))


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
    """Sum the indices that repeat within a spin line, and contract products of Levi-Civita tensors."""
    terms = contract_epsilons(as_expression(expression)).packed
    return Expression(_on_all_lines(terms, _contracted))


def _contracted(terms: Terms, line: int) -> Terms:
    if (slots_on_line(terms.words, line) == GAMMA5_HV_SLOT).any():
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
    """`contract`, and anticommute each string into the order of the names, so that equal strings cancel."""
    return Expression(_on_all_lines(contract(expression).packed, _ordered))


def dirac_equation(
    expression: Scalar,
    line: Line = 1,
    *,
    left: tuple[Vector, Scalar] | None = None,
    right: tuple[Vector, Scalar] | None = None,
) -> Expression:
    """Simplify a string between the spinors ū(left) and u(right), each given as (momentum, mass).

    This uses ū p̸ = m ū, p̸ u = m u and p² = m². For a spinor v, give minus the mass.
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
    if (
        left
        and four(left[0]) != left[0]
        and (slots_on_line(terms.words, line_code(line)) == GAMMA5_HV_SLOT).any()
    ):
        raise InputError(f"to pass the γ5 of the scheme hv, the momentum {left[0]} must be four-dimensional")
    terms = machine.apply(rule.STRIP_ENDS, terms, line_code(line), (ends[0], ends[1])).terms
    return Expression(terms).substitute({**masses, **shell})


def bar(expression: Scalar) -> Expression:
    """γ⁰ X† γ⁰ on every spin line, for real symbols and vectors: the factor of a conjugate amplitude."""
    terms = as_expression(expression).packed
    is_imaginary: Any = terms.words[:, 0] == IMAGINARY_WORD
    terms = terms._replace(numerators=np.where(is_imaginary, -terms.numerators, terms.numerators))
    for line in lines_of(terms.words):
        terms = machine.apply(rule.REVERSE, terms, line).terms
    return Expression(terms)
