"""Traced values: arithmetic on them records a graph in which equal sub-expressions are one node."""

from __future__ import annotations

import functools
import numbers
import operator
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any


class Value:
    """A node of a formula. `sign` is +1 or −1 where it is known before any number is."""

    __slots__ = ("arguments", "detail", "operation", "sign")

    def __init__(self, operation: str, arguments: tuple[Value, ...], detail: Any, sign: int) -> None:
        self.operation, self.arguments, self.detail, self.sign = operation, arguments, detail, sign

    def __add__(self, other: Operand) -> Value:
        return _add(self, as_value(other)) if isinstance(other, _REAL) else NotImplemented

    def __radd__(self, other: Operand) -> Value:
        return _add(as_value(other), self)

    def __sub__(self, other: Operand) -> Value:
        return _add(self, -as_value(other)) if isinstance(other, _REAL) else NotImplemented

    def __rsub__(self, other: Operand) -> Value:
        return _add(as_value(other), -self)

    def __mul__(self, other: Operand) -> Value:
        return _multiply(self, as_value(other)) if isinstance(other, _REAL) else NotImplemented

    def __rmul__(self, other: Operand) -> Value:
        return _multiply(self, as_value(other))

    def __truediv__(self, other: Operand) -> Value:
        return _divide(self, as_value(other)) if isinstance(other, _REAL) else NotImplemented

    def __rtruediv__(self, other: Operand) -> Value:
        return _divide(as_value(other), self)

    def __neg__(self) -> Value:
        if self.operation == "constant":
            return as_value(-self.detail)
        return self.arguments[0] if self.operation == "negate" else node("negate", self, sign=-self.sign)

    def __abs__(self) -> Value:
        if self.sign:
            return self if self.sign > 0 else -self
        return abs(-self) if self.operation == "negate" else node("abs", self, sign=1)

    def __pow__(self, power: int) -> Value:
        if power <= 0:
            return 1 / self**-power if power else ONE
        if power == 1:
            return self
        half = self ** (power // 2)
        return half * half * self if power % 2 else half * half

    def __lt__(self, other: Operand) -> Value:
        return node("less", self, as_value(other))

    def __gt__(self, other: Operand) -> Value:
        return node("less", as_value(other), self)

    def __and__(self, other: Value) -> Value:
        return node("and", self, other)

    def __or__(self, other: Value) -> Value:
        return node("or", self, other)

    def __invert__(self) -> Value:
        """A comparison with NaN is false, so `~(a < b)` holds for NaN."""
        return node("not", self)

    def __bool__(self) -> bool:
        raise TypeError("a traced value has no truth; use where()")


Operand = Value | int | Fraction | float
_REAL = (Value, numbers.Real)  # anything else, such as a Complex, is asked for the result
_NODES: dict[tuple[Any, ...], Value] = {}


def node(operation: str, *arguments: Value, detail: Any = None, sign: int = 0) -> Value:
    key = (operation, arguments, detail, sign)
    known = _NODES.get(key)
    return known if known is not None else _NODES.setdefault(key, Value(*key))


def as_value(operand: Operand) -> Value:
    """A float stands for its exact binary value, so write 1/3 as a Fraction."""
    return operand if isinstance(operand, Value) else _constant(operand)


@functools.cache  # a Fraction is slow to make and to hash
def _constant(number: int | Fraction | float) -> Value:
    return node("constant", detail=Fraction(number), sign=-1 if number < 0 else 1)


def variable(name: str, *, positive: bool = False) -> Value:
    return node("variable", detail=name, sign=int(positive))


ZERO, ONE = as_value(0), as_value(1)
PI = node("pi", sign=1)
EPSILON = node("epsilon", sign=1)  # the unit roundoff of the precision in use: 2⁻⁵³ in float64


def _folded(combine: Callable[[Any, Any], Fraction], a: Value, b: Value) -> Value | None:
    return as_value(combine(a.detail, b.detail)) if a.operation == b.operation == "constant" else None


def _add(a: Value, b: Value) -> Value:
    if a is ZERO or b is ZERO:
        return b if a is ZERO else a
    if (folded := _folded(operator.add, a, b)) is not None:
        return folded
    return node("add", a, b, sign=a.sign if a.sign == b.sign else 0)


def _multiply(a: Value, b: Value) -> Value:
    if (folded := _folded(operator.mul, a, b)) is not None:
        return folded
    if a.operation == "constant":
        a, b = b, a
    if b is ZERO or b is ONE:
        return a if b is ONE else ZERO
    # Signs move outwards, so that a·b and (−a)·b share a node.
    if a.operation == "negate":
        return -_multiply(-a, b)
    if b.operation == "negate" or (b.operation == "constant" and b.sign < 0):
        return -_multiply(a, -b)
    if b.operation == "constant" and a.operation == "multiply" and a.arguments[1].operation == "constant":
        return _multiply(a.arguments[0], a.arguments[1] * b)
    return node("multiply", a, b, sign=1 if a is b else a.sign * b.sign)


def _divide(a: Value, b: Value) -> Value:
    """Division is slow, so each denominator is inverted once."""
    if b.operation == "constant":
        return a * (1 / b.detail)
    if b.operation == "negate":
        return -_divide(a, -b)
    return a * node("invert", b, sign=b.sign)


def in_order(
    roots: Iterable[Value],
    done: Container[Value] = (),
    needs: Callable[[Value], Sequence[Value]] = operator.attrgetter("arguments"),
) -> Iterator[Value]:
    """Each node that the roots need and that is not done, after the nodes that it needs."""
    seen: set[Value] = set()
    stack: list[tuple[Value | None, Iterator[Value]]] = [(None, iter(roots))]
    while stack:
        for value in stack[-1][1]:
            if value not in seen and value not in done:
                seen.add(value)
                stack.append((value, iter(needs(value))))
                break
        else:
            if (ready := stack.pop()[0]) is not None:
                yield ready
