"""FORM traces only the terms that are matrices on the line, and so tells 1 from gi_.

Every matrix of a script therefore carries its line's unit matrix, a word that stays when the string is gone.
As in FORM, such a string is left as written until it is traced.
"""

from collections.abc import Callable

import numpy as np

from coding.algebra.expression import Expression
from coding.algebra.matrices import SpinLine
from coding.algebra.traces import without_odd_strings
from coding.kernels.words import IMAGINARY_WORD, UNIT, kind_of, pack_power
from coding.terms import machine
from coding.terms.codes import line_code


def trace_matrices(
    expression: Expression, line: SpinLine, trace: Callable[[Expression], Expression], later: list[int]
) -> tuple[Expression, int]:
    """Trace the terms that are matrices on this line, and count the others that stand beside them.

    The `later` lines come next.
    """
    terms = without_odd_strings(expression.packed, [line_code(other) for other in later])
    is_unit = terms.words == pack_power(UNIT, line_code(line), 0, 1)
    is_matrix = is_unit.any(axis=1)
    # The unit becomes i⁰, which the trace's first pass drops.
    matrices = terms.with_words(np.where(is_unit, IMAGINARY_WORD - 1, terms.words)).select(is_matrix)
    others = terms.select(~is_matrix)
    return trace(Expression(matrices)) + Expression(others), others.size if is_matrix.any() else 0


def without_unit_matrices(expression: Expression) -> Expression:
    is_unit = kind_of(expression.packed.words) == UNIT
    return Expression(machine.normalised(expression.packed.without(is_unit))) if is_unit.any() else expression
