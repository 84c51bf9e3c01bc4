"""What can stand in a matrix, a scalar product or a tensor: indices, vectors and sums of vectors."""

import math
import re
from collections.abc import Mapping
from typing import Any, TypeAlias

from coding.algebra.expression import Expression, Scalar, Symbol, add_all, as_expression, is_operand
from coding.errors import InputError
from coding.kernels.words import FIRST_INDEX, GAMMA5_SLOT, PAIR, pack
from coding.terms import machine
from coding.terms.arrays import from_rows
from coding.terms.codes import DIMENSIONS, IMAGINARY_NAME, INDICES, SYMBOLS, VECTORS, checked_name


class Index:
    """A Lorentz index, of a whole or symbolic dimension. One that occurs twice in a term is summed."""

    __slots__ = ("code", "dimension", "name")

    def __init__(self, name: str, dimension: int | Symbol = 4) -> None:
        if isinstance(dimension, Symbol) and dimension.name != IMAGINARY_NAME:
            entry = -dimension.code
        elif isinstance(dimension, int) and 0 < dimension < 2**31:
            entry = dimension
        else:
            raise InputError(f"a dimension is a positive whole number or a symbol, not {str(dimension)[:40]}")
        self.name, self.dimension = checked_name(name), dimension
        self.code = INDICES.code((name, entry))
        DIMENSIONS[self.code] = entry

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Index) and self.code == other.code

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        return self.name

    def __reduce__(self) -> tuple[Any, ...]:
        return Index, (self.name, self.dimension)


class VectorSum:
    """A linear combination of vectors, whose coefficients hold no matrices and no indices."""

    __slots__ = ("parts",)
    __array_ufunc__ = None

    def __init__(self, parts: Mapping["Vector", Expression]) -> None:
        self.parts = {vector: coefficient for vector, coefficient in parts.items() if coefficient}

    def __add__(self, other: "VectorSum | int") -> "VectorSum":
        if not isinstance(other, VectorSum):
            return self if is_operand(other) and other == 0 else NotImplemented
        parts = dict(self.parts)
        for vector, coefficient in other.parts.items():
            parts[vector] = parts[vector] + coefficient if vector in parts else coefficient
        return VectorSum(parts)

    __radd__ = __add__

    def __neg__(self) -> "VectorSum":
        return self * -1

    def __pos__(self) -> "VectorSum":
        return self

    def __sub__(self, other: "VectorSum") -> "VectorSum":
        return self + -other

    def __mul__(self, factor: Scalar) -> "VectorSum":
        if isinstance(factor, VectorSum):
            raise InputError("vectors are multiplied with a scalar product: dot(p, q), or p.q in text")
        if not as_expression(factor).is_scalar():
            raise InputError(
                "the coefficient of a vector may hold no matrices, indices or Levi-Civita tensors"
            )
        return VectorSum({vector: coefficient * factor for vector, coefficient in self.parts.items()})

    __rmul__ = __mul__

    def __truediv__(self, divisor: Scalar) -> "VectorSum":
        return self * (1 / as_expression(divisor))

    def __call__(self, index: "Slot") -> Expression:
        """The component p(mu)."""
        return dot(self, index)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, VectorSum) and self.parts == other.parts

    def __hash__(self) -> int:
        return hash(frozenset(vector.name for vector in self.parts))

    def __repr__(self) -> str:
        return " + ".join(v.name if c == 1 else f"({c})*{v.name}" for v, c in self.parts.items()) or "0"


class Vector(VectorSum):
    """A named four-vector."""

    __slots__ = ("code", "name")

    def __init__(self, name: str, *, internal: bool = False) -> None:
        self.name = name if internal else checked_name(name)
        self.code = VECTORS.code(name)
        self.parts = {self: _UNITY}

    def __eq__(self, other: object) -> bool:
        return self.code == other.code if isinstance(other, Vector) else super().__eq__(other)

    def __hash__(self) -> int:
        return hash(frozenset((self.name,)))

    def __reduce__(self) -> tuple[Any, ...]:
        return Vector, (self.name,)


class Gamma5:
    """γ5 among the slots of a string."""

    code, name = GAMMA5_SLOT, "5_"

    def __repr__(self) -> str:
        return "GAMMA5"

    def __reduce__(self) -> str:
        return "GAMMA5"


GAMMA5 = Gamma5()
Slot: TypeAlias = Index | VectorSum
_UNITY = as_expression(1)
_MOST_LISTED = 200  # terms that Python expands faster than the kernel


def slot_of(code: int) -> Index | Vector | Gamma5:
    if code == GAMMA5_SLOT:
        return GAMMA5
    if code < FIRST_INDEX:
        return Vector(VECTORS.key(code), internal=True)
    name, entry = INDICES.key(code)
    return Index(name, entry if entry > 0 else Symbol(SYMBOLS.key(-entry)))


def name_order(name: str) -> tuple[Any, ...]:
    """Sorts m2 before m10."""
    return tuple((len(part), part) if k % 2 else part for k, part in enumerate(re.split("([0-9]+)", name)))


def slot_order(slot: Index | Vector | Gamma5) -> tuple[Any, ...]:
    """Vectors before indices, and each by name: unlike the codes, this is the same in every process."""
    return isinstance(slot, Index), name_order(slot.name), str(getattr(slot, "dimension", ""))


def multilinear(slots: tuple[Slot, ...], word_of: Any) -> Expression:
    """Expand a word that is linear in each slot; `word_of` takes the slots' codes."""
    sums = {at: slot for at, slot in enumerate(slots) if isinstance(slot, VectorSum) and len(slot.parts) > 1}
    if len(sums) > 2 and math.prod(len(slot.parts) for slot in sums.values()) > _MOST_LISTED:
        # The kernel expands these one sum at a time, within the limit on terms.
        names = {at: Vector(f"w{at}_", internal=True) for at in sums}
        word = multilinear(tuple(names.get(at, slot) for at, slot in enumerate(slots)), word_of)
        return word.substitute({names[at]: slot for at, slot in sums.items()})
    choices: list[tuple[tuple[int, ...], Expression]] = [((), _UNITY)]
    for slot in slots:
        if not isinstance(slot, Index | VectorSum):
            raise InputError(f"expected an index or a vector, not {str(slot)[:40]}")
        parts = {slot: _UNITY} if isinstance(slot, Index) else slot.parts
        choices = [((*codes, s.code), weight * c) for codes, weight in choices for s, c in parts.items()]
    if not choices:
        return as_expression(0)
    rows = [[word_of(*codes)] for codes, _ in choices]
    if all(weight.is_number() for _, weight in choices):
        return Expression(
            machine.normalised(from_rows(rows, [weight.as_fraction() for _, weight in choices]))
        )
    words = (Expression(machine.normalised(from_rows([row], [1]))) for row in rows)
    return add_all(word * weight for word, (_, weight) in zip(words, choices, strict=True))


def dot(left: Slot, right: Slot) -> Expression:
    """The scalar product of two vectors; with an index a component, and with two the metric (+,−,−,−)."""
    return multilinear((left, right), lambda a, b: pack(PAIR, a, b, 0, 0))
