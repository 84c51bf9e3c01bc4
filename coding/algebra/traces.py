"""Traces. All strings of one length are shortened together and collected, so each sub-trace is taken once."""

import math
import warnings
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from coding.algebra.expression import Expression, Scalar, as_expression
from coding.algebra.listing import lines_of
from coding.algebra.matrices import SpinLine
from coding.algebra.strings import beyond_four, slots_on_line
from coding.errors import InputError, RadcorrWarning
from coding.kernels import state as rule
from coding.kernels.words import (
    FIRST_VECTOR,
    GAMMA5_HV_SLOT,
    GAMMA5_SLOT,
    MATRICES,
    TRACE_EPSILON,
    kind_of,
    pack,
)
from coding.limits import EngineBudget, current_limits
from coding.terms import machine
from coding.terms.arrays import Terms
from coding.terms.codes import DIMENSIONS, LINES, has_odd_dimension, line_code

_MOST_SHARED = 40  # the least common multiple of 1 to this number fits in a weight


def tracen(expression: Scalar, line: SpinLine | Iterable[SpinLine] = 1, *, unit: Scalar = 4) -> Expression:
    """The trace in any dimension: Tr(a̸ b̸ c̸ d̸ ...) = a·b Tr(c̸ d̸ ...) − a·c Tr(b̸ d̸ ...) + ...

    An odd number of matrices has the trace zero. In an odd dimension that is an assumption, and may warn.

    Parameters
    ----------
    expression : Expression
        Its γ5 must have ``scheme="hv"``, unless they have cancelled.
    line : int, str or a tuple of them
        The spin lines to trace.
    unit : number or Expression
        Tr 1. A term without matrices gets it too.

    Examples
    --------
    >>> from radcorr.dirac import Index, Symbol, gamma, tracen, vectors
    >>> a, (p, q) = Index("a", Symbol("d")), vectors("p q")
    >>> tracen(gamma(a, p, a, q))
    -4*d*p.q + 8*p.q
    """
    terms, lines = as_expression(expression).packed, _line_codes(line)
    for code in lines:
        if _has_gamma5(terms, code):
            raise InputError(
                f"tracen is not defined with an anticommuting γ5 (spin line {LINES.key(code)}); "
                'use trace4, or gamma5(scheme="hv")'
            )
    _warn_of_odd_dimensions(terms, lines, _checked_unit(unit))
    terms = without_odd_strings(terms, lines[1:])
    for code in lines:
        terms = _trace(terms, code, rule.TRACE_N)
    return Expression(terms) * _checked_unit(unit) ** len(lines)


def trace4(
    expression: Scalar,
    line: SpinLine | Iterable[SpinLine] = 1,
    *,
    unit: Scalar = 4,
    contract: bool = True,
    symmetrize: bool = False,
) -> Expression:
    """The trace in four dimensions, with Tr(γ5 a̸ b̸ c̸ d̸) = −4i ε(a, b, c, d).

    The identities of four dimensions give shorter results than `tracen`. They are those of FORM's manual,
    chapter "Dirac algebra", and serve only the strings whose matrices are all four-dimensional.

    Parameters
    ----------
    expression : Expression
    line : int, str or a tuple of them
        The spin lines to trace.
    unit : number or Expression
        Tr 1. A term without matrices gets it too.
    contract : bool
        First join a line to another that shares an index with it, by `chisholm`.
    symmetrize : bool
        Take the mean over all shared indices instead of the first. Neither option changes the value.

    Examples
    --------
    >>> from radcorr.dirac import gamma, gamma5, trace4, vectors
    >>> trace4(gamma5() * gamma(*vectors("p q r s")))
    -4*I*epsilon(p,q,r,s)
    """
    terms, lines = as_expression(expression).packed, _line_codes(line)
    _warn_of_odd_dimensions(terms, lines, _checked_unit(unit))
    terms = without_odd_strings(terms, lines[1:])
    for code in lines:
        if contract and len(lines_of(terms.words)) > 1:
            terms = _join(terms, code, symmetrize, Fraction(1, 2))
        terms = _trace(terms, code, rule.TRACE_4)
        if (kind_of(terms.words) == TRACE_EPSILON).any():
            terms = machine.exhaust(rule.CONTRACT_EPSILONS, terms, options=(TRACE_EPSILON, 0))
    return Expression(terms) * _checked_unit(unit) ** len(lines)


def chisholm(
    expression: Scalar, line: SpinLine = 1, *, unit: Scalar = 4, symmetrize: bool = False
) -> Expression:
    """Chisholm's identity γ_μ Tr(γ^μ S) = 2 (S + S^R), with S^R the reversed string.

    It traces a four-dimensional line in the terms where it shares an index with another, and leaves the rest.

    Parameters
    ----------
    expression : Expression
    line : int or str
        The spin line to trace.
    unit : number or Expression
        Tr 1.
    symmetrize : bool
        Take the mean over all shared indices instead of the first.

    Examples
    --------
    >>> from radcorr.dirac import Index, chisholm, gamma, vectors
    >>> mu, (p, q, r) = Index("mu"), vectors("p q r")
    >>> chisholm(gamma(mu, p, q, r) * gamma(mu, line=2))
    2*gamma(p,q,r,line=2) + 2*gamma(r,q,p,line=2)
    """
    terms, code = as_expression(expression).packed, line_code(line)
    untouched = _join(terms, code, symmetrize, Fraction(0))
    joined = Expression(_join(terms, code, symmetrize, Fraction(1, 2))) - Expression(untouched)
    return joined * _checked_unit(unit) + Expression(untouched)


def _line_codes(line: SpinLine | Iterable[SpinLine]) -> list[int]:
    codes = [
        line_code(one)
        for one in (line if isinstance(line, Iterable) and not isinstance(line, str) else [line])
    ]
    if len(set(codes)) < len(codes):
        raise InputError("a spin line can be traced only once")
    return codes


def _checked_unit(unit: Scalar) -> Expression:
    if not as_expression(unit).is_scalar():
        raise InputError("the trace of the unit matrix may hold no matrices or indices")
    return as_expression(unit)


def _starts_with_gamma5(words: np.ndarray, line: int) -> np.ndarray:
    return np.asarray(words >> 30 == pack(MATRICES, line, GAMMA5_SLOT, 0, 0) >> 30)


def _has_gamma5(terms: Terms, line: int) -> bool:
    return bool(_starts_with_gamma5(terms.words, line).any())


def _matrices_on_line(words: np.ndarray, line: int) -> np.ndarray:
    """Each term's slots on the line, with zeros for γ5 and for everything else."""
    slots = slots_on_line(words, line)
    return np.where(slots < FIRST_VECTOR, 0, slots)


def _warn_of_odd_dimensions(terms: Terms, lines: list[int], unit: Expression) -> None:
    """In D = 2k + 1 dimensions the product of all D matrices is a number, if they have the least size 2^k.

    The dimension is taken from the indices, or else from a unit trace of 2.
    """
    size = unit.as_fraction() if unit.is_number() else None
    if size != 2 and not has_odd_dimension():
        return
    for line in lines:
        slots = _matrices_on_line(terms.words, line)
        slots = np.sort(slots[np.count_nonzero(slots, axis=1) % 2 == 1], axis=1)
        different = np.count_nonzero(np.diff(slots, axis=1, prepend=0), axis=1)
        stated = DIMENSIONS[slots].max(axis=1, initial=0)
        dimensions = np.where(stated > 0, stated, 3 if size == 2 else 0)
        for dimension in set(dimensions[(dimensions % 2 == 1) & (different >= dimensions)].tolist()):
            if size is None or size % 2 ** (dimension // 2 + 1):
                least = 2 ** (dimension // 2)
                warnings.warn(
                    f"the trace of an odd number of matrices is taken as zero, which in {dimension} "
                    f"dimensions assumes {2 * least}×{2 * least} matrices; {least}×{least} ones add a term "
                    f"with the Levi-Civita tensor of {dimension} indices",
                    RadcorrWarning,
                    stacklevel=3,
                )
                return


def without_odd_strings(terms: Terms, lines: list[int]) -> Terms:
    """Drop early the terms that the later traces of these lines would make zero."""
    for line in lines:
        terms = terms.select(np.count_nonzero(_matrices_on_line(terms.words, line), axis=1) % 2 == 0)
    return terms


def _join(terms: Terms, line: int, symmetrize: bool, factor: Fraction) -> Terms:
    """Chisholm's identity with `factor` before S + S^R. The kernel's weights are whole, so all are scaled."""
    scale = 2
    if symmetrize:
        longest = int(np.count_nonzero(_matrices_on_line(terms.words, line), axis=1).max(initial=0))
        if longest > _MOST_SHARED:
            raise InputError(f"symmetrize takes strings of at most {_MOST_SHARED} matrices")
        scale *= math.lcm(*range(1, longest + 1))
    weight = int(scale * factor)
    joined = machine.apply(rule.CHISHOLM, terms, line, (scale, -weight if symmetrize else weight))
    return joined.terms.scaled(Fraction(1, scale))


def _refuse_hopeless(terms: Terms, line: int, method: int) -> None:
    """A string with n slots that occur once has (n - 1)!! terms, or some 6^(n/2 - 2) in four dimensions."""
    slots = np.sort(_matrices_on_line(terms.words, line), axis=1)
    differs = np.diff(slots, axis=1, prepend=0, append=0) != 0
    single = int((differs[:, :-1] & differs[:, 1:]).sum(axis=1).max(initial=0))
    least = math.prod(range(single - 1, 0, -2))
    if method == rule.TRACE_4:
        least = 6 ** max(single // 2 - 2, 0) * (1 if _has_gamma5(terms, line) else 6) // 2
    if least > 10**4:  # the estimate is rough below that
        EngineBudget().hold(least)


def _without_gamma5(terms: Terms, line: int) -> Terms:
    """Begin a trace in any dimension: γ5 gives four of the matrices to a Levi-Civita tensor."""
    slots = slots_on_line(terms.words, line)
    is_hv, is_anticommuting = (slots == GAMMA5_HV_SLOT).any(axis=1), (slots == GAMMA5_SLOT).any(axis=1)
    lengths = (slots >= FIRST_VECTOR).sum(axis=1)
    if (is_anticommuting & (beyond_four(slots).sum(axis=1) > 1) & (lengths > 4) & (lengths % 2 == 0)).any():
        warnings.warn(
            "beyond four dimensions, the trace of an anticommuting γ5 depends on where the string starts, "
            'by terms that vanish in four; use four-dimensional indices, or gamma5(scheme="hv")',
            RadcorrWarning,
            stacklevel=4,
        )
    # An anticommuting γ5 stands first. It is held there as the other kind, but its tensor is FORM's.
    renamed = _starts_with_gamma5(terms.words, line) * (GAMMA5_HV_SLOT - GAMMA5_SLOT << 30)
    terms = terms.with_words(terms.words + renamed)
    parts = [terms.select(~is_hv & ~is_anticommuting)]
    for chosen, is_four_dimensional in ((is_hv, 1), (is_anticommuting, 0)):
        chiral = machine.normalised(terms.select(chosen))
        _refuse_hopeless(chiral, line, rule.TRACE_N)
        parts.append(machine.exhaust(rule.TRACE_GAMMA5, chiral, line, (is_four_dimensional, 0)))
    return machine.add(parts)


def _trace(terms: Terms, line: int, method: int) -> Terms:
    start = machine.apply(method, terms, line)
    if start.unfit:
        spaces = DIMENSIONS[slots_on_line(terms.words, line)]
        is_four = ((spaces == 0) | (spaces == 4)).all(axis=1)
        others = _trace(_without_gamma5(terms.select(~is_four), line), line, rule.TRACE_N)
        return machine.add([_trace(terms.select(is_four), line, method), others])
    terms, longest = start.terms, start.longest
    if terms.size and math.prod(range(longest - 1, 0, -2)) > current_limits().terms:
        _refuse_hopeless(terms, line, method)
    while longest:
        terms, _, longest, *_ = machine.apply(method, terms, line, (longest, int(not start.mixed)))
    return terms
