"""The factors that terms are made of, beside symbols. Each is an expression of one term itself."""

import math
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from coding.algebra.expression import Expression, I, Symbol, add_all, as_expression
from coding.algebra.slots import Gamma5, Index, Vector, slot_of, slot_order
from coding.errors import InputError
from coding.kernels.words import (
    DOT,
    EPSILON,
    MATRICES,
    MAX_EXPONENT,
    PAIR,
    SYMBOL,
    UNIT,
    exponent_of,
    field_of,
    kind_of,
    pack,
    pack_power,
)
from coding.terms import machine
from coding.terms.arrays import from_rows
from coding.terms.codes import IMAGINARY_NAME, LINES, SYMBOLS, line_code


class Tensor(Expression):
    """A factor with slots, which are in the order of their names unless they are matrices."""

    __slots__ = ("slots",)

    def __init__(self, slots: tuple[Any, ...], row: list[int], sign: int = 1) -> None:
        super().__init__(from_rows([row], [sign]))
        self.slots = slots

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.slots


class Dot(Tensor):
    """The scalar product of the vectors `left` and `right`."""

    __slots__ = ("left", "right")

    def __init__(self, left: Vector, right: Vector) -> None:
        self.left, self.right = left, right
        low, high = sorted((left.code, right.code))
        super().__init__((left, right), [pack_power(DOT, low, high, 1)])


class Component(Tensor):
    """The component `index` of `vector`."""

    __slots__ = ("index", "vector")

    def __init__(self, vector: Vector, index: Index) -> None:
        self.vector, self.index = vector, index
        super().__init__((vector, index), [pack(PAIR, vector.code, index.code, 0, 0)])


class Metric(Tensor):
    """The metric with the different indices `left` and `right`."""

    __slots__ = ("left", "right")

    def __init__(self, left: Index, right: Index) -> None:
        self.left, self.right = left, right
        low, high = sorted((left.code, right.code))
        super().__init__((left, right), [pack(PAIR, low, high, 0, 0)])


class Epsilon(Tensor):
    """The Levi-Civita tensor with four different `slots`."""

    __slots__ = ()

    def __init__(self, *slots: Index | Vector) -> None:
        codes = [slot.code for slot in slots]
        inversions = sum(a > b for k, a in enumerate(codes) for b in codes[k + 1 :])
        super().__init__(slots, [pack(EPSILON, *sorted(codes))], (-1) ** inversions)


class String(Tensor):
    """The matrices `slots` of the spin line `line`. Without any it is FORM's unit matrix of that line."""

    __slots__ = ("line",)

    def __init__(self, line: int | str, *slots: Index | Vector | Gamma5) -> None:
        self.line = line
        super().__init__(slots, string_words(line, [slot.code for slot in slots]))

    def __reduce__(self) -> tuple[Any, ...]:
        return String, (self.line, *self.slots)


def string_words(line: int | str, codes: list[int]) -> list[int]:
    padded, code = [*codes, 0, 0], line_code(line)
    return [pack(MATRICES, code, *padded[k : k + 3]) for k in range(0, len(codes), 3)] or [
        pack_power(UNIT, code, 0, 1)
    ]


def decode(words: tuple[int, ...]) -> tuple[Any, int]:
    """The factor and its power, from one word or from all the words of a string."""
    kind, fields = kind_of(words[0]), [field_of(words[0], position) for position in range(4)]
    if kind == SYMBOL:
        name = SYMBOLS.key(fields[0])
        return I if name == IMAGINARY_NAME else Symbol(name, internal=True), exponent_of(words[0])
    if kind in (UNIT, MATRICES):
        codes = [field_of(word, position) for word in words for position in (1, 2, 3) if kind == MATRICES]
        return String(LINES.key(fields[0]), *(slot_of(code) for code in codes if code)), 1
    slots: list[Any] = sorted(map(slot_of, fields if kind == EPSILON else fields[:2]), key=slot_order)
    if kind == DOT:
        return Dot(*slots), exponent_of(words[0])
    if kind == EPSILON:
        return Epsilon(*slots), 1
    return (Metric if isinstance(slots[0], Index) else Component)(*slots), 1


def from_terms(terms: Iterable[tuple[Fraction | int, Iterable[tuple[Expression, int]]]]) -> Expression:
    """The inverse of `Expression.terms`. Any expression may serve as a factor.

    Products of single terms are only written side by side, and normalised together.
    """
    rows, coefficients, products = [], [], []
    for coefficient, powers in terms:
        number = (
            coefficient
            if isinstance(coefficient, int | Fraction)
            else as_expression(coefficient).as_fraction()
        )
        powers, row, (top, bottom) = list(powers), [], number.as_integer_ratio()
        for factor, power in powers:
            if not isinstance(power, int):
                raise InputError(f"an exponent must be a whole number, not {str(power)[:40]}")
            if isinstance(factor, Symbol | Dot) and abs(power) <= MAX_EXPONENT:
                row.append(factor.packed.words.item(0) + power - 1)
            elif isinstance(factor, Expression) and len(factor) == 1 == power:
                row += filter(None, factor.packed.words[0].tolist())
                top, bottom = top * factor.packed.numerators.item(0), bottom * factor.packed.denominator
            else:
                products.append(math.prod((as_expression(x) ** n for x, n in powers), start=number))
                break
        else:
            if top:
                rows.append(row)
                coefficients.append(Fraction(top, bottom))
    return add_all([Expression(machine.normalised(from_rows(rows, coefficients))), *products])
