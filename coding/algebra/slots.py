"""What can stand in a matrix, a scalar product or a tensor: indices, vectors and sums of vectors."""

import functools
import math
import re
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias, TypeVar, overload

from coding.algebra.expression import Expression, Scalar, Symbol, add_all, as_expression, is_operand
from coding.errors import InputError
from coding.kernels.spaces import lies_inside
from coding.kernels.words import FIRST_INDEX, FIRST_VECTOR, GAMMA5_HV_SLOT, GAMMA5_SLOT, PAIR, pack
from coding.terms import machine
from coding.terms.arrays import from_rows
from coding.terms.codes import (
    DIMENSIONS,
    IMAGINARY_NAME,
    INDICES,
    SYMBOLS,
    checked_name,
    part_code,
    slot_key,
    unrelated_spaces,
    vector_code,
)


def _space(dimension: int | Symbol) -> int:
    """A dimension as the kernels hold it."""
    if isinstance(dimension, Symbol) and dimension.name != IMAGINARY_NAME:
        return -dimension.code
    if isinstance(dimension, int) and 0 < dimension < 2**31:
        return dimension
    raise InputError(f"a dimension is a positive whole number or a symbol, not {str(dimension)[:40]}")


def _by_name(slot: Any) -> tuple[Any, ...]:
    """How an index or a vector is pickled, since codes differ between processes."""
    maker, origin = (type(slot), slot.name) if slot.whole is slot else (projected, slot.whole)
    return maker, (origin, slot.dimension)


class Index:
    """A Lorentz index. One that occurs twice in a term is summed, so upper and lower ones are written alike.

    Parameters
    ----------
    name : str
        A letter, then letters, digits or inner underscores.
    dimension : int or Symbol
        The value of g^μ_μ. The four dimensions of space-time are a part of any larger or symbolic number.

    Attributes
    ----------
    whole : Index
        The index that `four` has made this one from, or else this one.

    Examples
    --------
    >>> from radcorr.dirac import Index, Symbol, metric
    >>> mu, a = Index("mu"), Index("a", Symbol("n"))
    >>> metric(a, a), metric(mu, a) * metric(mu, a)
    (n, 4)
    """

    __slots__ = ("code", "dimension", "name", "whole")

    def __init__(self, name: str, dimension: int | Symbol = 4) -> None:
        space = _space(dimension)
        self.name, self.dimension, self.whole = checked_name(name), dimension, self
        self.code = INDICES.code((name, space))
        DIMENSIONS[self.code] = space

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Index) and self.code == other.code

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        return self.name

    __reduce__ = _by_name


class HatIndex:
    """An index outside the four dimensions: the difference of an index and its four-dimensional part."""

    __slots__ = ("index", "parts")

    def __init__(self, index: Index) -> None:
        self.index = index
        self.parts = {} if four(index) == index else {index: _UNITY, four(index): -_UNITY}

    def __repr__(self) -> str:
        return f"hat({self.index})"


class VectorSum:
    """A linear combination of vectors, as arithmetic on `Vector` gives it.

    Attributes
    ----------
    parts : dict
        Each vector with its coefficient, which holds no matrices and no indices.

    Examples
    --------
    >>> from radcorr.dirac import vectors
    >>> p, q = vectors("p q")
    >>> (2 * p - q).parts
    {p: 2, q: -1}
    """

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
    """A named vector. Sums such as ``p - m * q / 2`` go wherever a vector does, and ``p(mu)`` is p^μ.

    Parameters
    ----------
    name : str
        A letter, then letters, digits or inner underscores.
    dimension : int or Symbol
        With 4, the vector lies in the space of every index, so p^μ q_μ = p·q. A loop momentum that meets
        four-dimensional indices or γ5 needs the symbol of its own dimension.

    Attributes
    ----------
    whole : Vector
        The vector that `four` has made this one from, or else this one.

    Examples
    --------
    >>> from radcorr.dirac import Index, Symbol, Vector
    >>> p, k, mu = Vector("p"), Vector("k", Symbol("d")), Index("mu")
    >>> p(mu) * (p + k)(mu), k(mu) * k(mu)
    (k.p + p.p, four(k).four(k))
    """

    __slots__ = ("code", "dimension", "name", "whole")

    def __init__(self, name: str, dimension: int | Symbol = 4, *, internal: bool = False) -> None:
        space = _space(dimension)
        self.name, self.dimension, self.whole = name if internal else checked_name(name), dimension, self
        self.code = vector_code(name, space)
        self.parts = {self: _UNITY}

    def __eq__(self, other: object) -> bool:
        return self.code == other.code if isinstance(other, Vector) else super().__eq__(other)

    def __hash__(self) -> int:
        return hash(frozenset((self.name,)))

    __reduce__ = _by_name


class Gamma5:
    """γ5 among the slots of a string: the anticommuting one, or that of 't Hooft and Veltman."""

    def __init__(self, code: int, name: str, constant: str) -> None:
        self.code, self.name, self._constant = code, name, constant

    def __repr__(self) -> str:
        return self._constant

    def __reduce__(self) -> str:
        return self._constant


GAMMA5, GAMMA5_HV = Gamma5(GAMMA5_SLOT, "5_", "GAMMA5"), Gamma5(GAMMA5_HV_SLOT, "5hv_", "GAMMA5_HV")
Slot: TypeAlias = Index | HatIndex | VectorSum
Projectable = TypeVar("Projectable", Index, Vector, VectorSum)
_UNITY = as_expression(1)
_MOST_LISTED = 200  # terms that Python expands faster than the kernel


@functools.cache
def slot_of(code: int) -> Index | Vector | Gamma5:
    if code < FIRST_VECTOR:
        return GAMMA5 if code == GAMMA5_SLOT else GAMMA5_HV
    name, space, *part = slot_key(code)
    dimension = space if space > 0 else Symbol(SYMBOLS.key(-space))
    whole: Any = Vector(name, dimension, internal=True) if code < FIRST_INDEX else Index(name, dimension)
    return projected(whole, *part) if part else whole


def projected(slot: Projectable, dimension: int | Symbol) -> Projectable:
    """The part of an index or a vector within a space. It is a slot of its own, unless it is the whole."""
    if not isinstance(slot, Index | VectorSum):
        raise InputError(f"expected an index or a vector, not {str(slot)[:40]}")
    if not isinstance(slot, Index | Vector):
        return sum((projected(v, dimension) * c for v, c in slot.parts.items()), VectorSum({}))
    own, space = int(DIMENSIONS[slot.code]), _space(dimension)
    if lies_inside(own, space):
        return slot
    if not lies_inside(space, own):
        raise unrelated_spaces(own, space)
    part = object.__new__(type(slot))
    part.code, part.dimension, part.whole = part_code(slot.code, space), space, slot.whole
    part.name = f"four({slot.whole})" if space == 4 else f"projected({slot.whole},{space})"
    if isinstance(part, Vector):
        part.parts = {part: _UNITY}
    return part


def four(slot: Projectable) -> Projectable:
    """The four-dimensional part of a vector or an index: k̄^μ = ḡ^{μν} k_ν.

    Parameters
    ----------
    slot : Index, Vector or a sum of vectors
        An index is still summed with its whole: γ^a γ̄_a = 4.

    Examples
    --------
    >>> from radcorr.dirac import Symbol, Vector, four, indices, metric
    >>> d = Symbol("d")
    >>> k, (a, b) = Vector("k", d), indices("a b", d)
    >>> metric(four(a), b) * k(a) * k(b), metric(four(a), a)
    (four(k).four(k), 4)
    """
    return projected(slot, 4)


@overload
def hat(slot: Index) -> HatIndex: ...
@overload
def hat(slot: VectorSum) -> VectorSum: ...
def hat(slot: Index | VectorSum) -> HatIndex | VectorSum:
    """The (d − 4)-dimensional part of a vector or an index: k̂ = k − k̄. Results are written with k and k̄.

    Parameters
    ----------
    slot : Index, Vector or a sum of vectors

    Examples
    --------
    >>> from radcorr.dirac import Index, Symbol, Vector, dot, hat, metric
    >>> d = Symbol("d")
    >>> k, a = Vector("k", d), Index("a", d)
    >>> dot(hat(k), hat(k)), metric(hat(a), hat(a)), dot(hat(k), Vector("p"))
    (-four(k).four(k) + k.k, d - 4, 0)
    """
    return HatIndex(slot) if isinstance(slot, Index) else -four(slot) + slot


@functools.lru_cache(maxsize=1 << 14)
def name_order(name: str) -> tuple[Any, ...]:
    """Sorts m2 before m10."""
    return tuple((len(part), part) if k % 2 else part for k, part in enumerate(re.split("([0-9]+)", name)))


def slot_order(slot: Index | Vector | Gamma5) -> tuple[Any, ...]:
    """Vectors before indices, and each by name: unlike the codes, this is the same in every process."""
    dimension = getattr(slot, "dimension", "")
    return (
        isinstance(slot, Index),
        name_order(slot.name),
        dimension.name if isinstance(dimension, Symbol) else str(dimension),
    )


def check_distinct_names(factors: Iterable[Expression]) -> None:
    """Outside the engine a slot is known by its name alone."""
    seen: dict[str, Any] = {}
    for slot in (slot for factor in factors for slot in getattr(factor, "slots", ())):
        if getattr(seen.setdefault(slot.name, slot), "dimension", 0) != getattr(slot, "dimension", 0):
            raise InputError(f"the name {slot.name} is used with two dimensions; rename one")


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
        if not isinstance(slot, Slot):
            raise InputError(f"expected an index or a vector, not {str(slot)[:40]}")
        parts: Mapping[Any, Expression] = {slot: _UNITY} if isinstance(slot, Index) else slot.parts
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
    """The scalar product p·q = p⁰q⁰ − p¹q¹ − p²q² − p³q³.

    Parameters
    ----------
    left, right : Vector, a sum of vectors, or Index
        With one index this is a component, and with two the metric.

    Examples
    --------
    >>> from radcorr.dirac import dot, vectors
    >>> p, q = vectors("p q")
    >>> dot(p + q, p + q)
    p.p + 2*p.q + q.q
    """
    return multilinear((left, right), lambda a, b: pack(PAIR, a, b, 0, 0))
