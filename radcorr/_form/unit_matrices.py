"""FORM traces only the terms that are matrices on the line, and so tells 1 from gi_.

Every matrix of a script therefore carries its line's unit matrix, a word that stays when the string is gone.
As in FORM, such a string is left as written until it is traced.
"""

from collections.abc import Callable

from coding import machine
from coding.codes import line_code
from coding.expression import Expression
from coding.matrices import Line
from coding.words import UNIT, kind_of, pack_power


def on_matrices(
    expression: Expression, line: Line, operation: Callable[[Expression], Expression]
) -> Expression:
    """Apply an operation to the terms that are matrices on this line, and leave the others."""
    terms = expression.packed
    is_unit = terms.words == pack_power(UNIT, line_code(line), 0, 1)
    is_matrix = is_unit.any(axis=1)
    matrices = machine.normalised(terms.without(is_unit).select(is_matrix))
    return operation(Expression(matrices)) + Expression(terms.select(~is_matrix))


def without_unit_matrices(expression: Expression) -> Expression:
    is_unit = kind_of(expression.packed.words) == UNIT
    return Expression(machine.normalised(expression.packed.without(is_unit))) if is_unit.any() else expression
