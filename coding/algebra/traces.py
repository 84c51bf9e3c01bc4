"""Traces. All strings of one length are shortened together and collected, so each sub-trace is taken once."""

import math
from collections.abc import Iterable
from fractions import Fraction

import numpy as np

from coding.algebra.expression import Expression, Scalar, as_expression
from coding.algebra.listing import lines_of
from coding.algebra.matrices import Line
from coding.errors import InputError
from coding.kernels import state as rule
from coding.kernels.words import GAMMA5_SLOT, MATRICES, TRACE_EPSILON, field_of, kind_of, pack
from coding.limits import beyond, current_limits
from coding.terms import machine
from coding.terms.arrays import Terms
from coding.terms.codes import LINES, line_code

_MOST_SHARED = 40  # the least common multiple of 1 to this number fits in a weight


def tracen(expression: Scalar, line: Line | Iterable[Line] = 1, *, unit: Scalar = 4) -> Expression:
    """The trace over one or more spin lines in any dimension, with Tr 1 = `unit`. γ5 is an error."""
    terms, lines = as_expression(expression).packed, _line_codes(line)
    for code in lines:
        if _has_gamma5(terms, code):
            raise InputError(f"tracen is not defined with γ5 (spin line {LINES.key(code)}); use trace4")
    terms = without_odd_strings(terms, lines[1:])
    for code in lines:
        terms = _trace(terms, code, rule.TRACE_N)
    return Expression(terms) * _checked_unit(unit) ** len(lines)


def trace4(
    expression: Scalar,
    line: Line | Iterable[Line] = 1,
    *,
    unit: Scalar = 4,
    contract: bool = True,
    symmetrize: bool = False,
) -> Expression:
    """The trace over one or more spin lines in four dimensions, with Tr 1 = `unit`.

    `contract` first joins a line to another that shares an index with it, by Chisholm's identity;
    `symmetrize` takes the mean over all shared indices instead of the first. Neither changes the value.
    """
    lines = _line_codes(line)
    terms = without_odd_strings(as_expression(expression).packed, lines[1:])
    for code in lines:
        if contract and len(lines_of(terms.words)) > 1:
            terms = _join(terms, code, symmetrize, Fraction(1, 2))
        terms = _trace(terms, code, rule.TRACE_4)
        if (kind_of(terms.words) == TRACE_EPSILON).any():
            terms = machine.exhaust(rule.CONTRACT_EPSILONS, terms, options=(TRACE_EPSILON, 0))
    return Expression(terms) * _checked_unit(unit) ** len(lines)


def chisholm(expression: Scalar, line: Line = 1, *, unit: Scalar = 4, symmetrize: bool = False) -> Expression:
    """γ_μ Tr(γ^μ S) = 2 (S + S^R): trace `line` in the terms where it shares an index with another line."""
    terms, code = as_expression(expression).packed, line_code(line)
    untouched = _join(terms, code, symmetrize, Fraction(0))
    joined = Expression(_join(terms, code, symmetrize, Fraction(1, 2))) - Expression(untouched)
    return joined * _checked_unit(unit) + Expression(untouched)


def _line_codes(line: Line | Iterable[Line]) -> list[int]:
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


def _has_gamma5(terms: Terms, line: int) -> bool:
    return bool((terms.words >> 30 == pack(MATRICES, line, GAMMA5_SLOT, 0, 0) >> 30).any())


def _slots_on_line(words: np.ndarray, line: int) -> np.ndarray:
    """Each term's slots on the line, with zeros for γ5 and for everything else."""
    on_line = np.where(words >> 45 == MATRICES << 15 | line, words, 0)
    slots = np.hstack([field_of(on_line[:, on_line.any(axis=0)], position) for position in (1, 2, 3)])
    return np.where(slots == GAMMA5_SLOT, 0, slots)


def without_odd_strings(terms: Terms, lines: list[int]) -> Terms:
    """Drop early the terms that the later traces of these lines would make zero."""
    for line in lines:
        terms = terms.select(np.count_nonzero(_slots_on_line(terms.words, line), axis=1) % 2 == 0)
    return terms


def _join(terms: Terms, line: int, symmetrize: bool, factor: Fraction) -> Terms:
    """Chisholm's identity with `factor` before S + S^R. The kernel's weights are whole, so all are scaled."""
    scale = 2
    if symmetrize:
        longest = int(np.count_nonzero(_slots_on_line(terms.words, line), axis=1).max(initial=0))
        if longest > _MOST_SHARED:
            raise InputError(f"symmetrize takes strings of at most {_MOST_SHARED} matrices")
        scale *= math.lcm(*range(1, longest + 1))
    weight = int(scale * factor)
    joined = machine.apply(rule.CHISHOLM, terms, line, (scale, -weight if symmetrize else weight))
    return joined.terms.scaled(Fraction(1, scale))


def _refuse_hopeless(terms: Terms, line: int, method: int) -> None:
    """A string with n slots that occur once has (n - 1)!! terms, or some 6^(n/2 - 2) in four dimensions."""
    slots = np.sort(_slots_on_line(terms.words, line), axis=1)
    differs = np.diff(slots, axis=1, prepend=0, append=0) != 0
    single = int((differs[:, :-1] & differs[:, 1:]).sum(axis=1).max())
    least = math.prod(range(single - 1, 0, -2))
    if method == rule.TRACE_4:
        least = 6 ** max(single // 2 - 2, 0) * (1 if _has_gamma5(terms, line) else 6) // 2
    if least > max(current_limits().terms, 10**4):
        raise beyond("terms")


def _trace(terms: Terms, line: int, method: int) -> Terms:
    terms, _, longest = machine.apply(method, terms, line)
    if terms.size and math.prod(range(longest - 1, 0, -2)) > current_limits().terms:
        _refuse_hopeless(terms, line, method)
    while longest:
        terms, _, longest = machine.apply(method, terms, line, (longest, 0))
    return terms
