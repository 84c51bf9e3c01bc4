"""Expressions: immutable, expanded sums of terms with exact coefficients."""

import math
import numbers
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING, Any, TypeAlias, Union

import numpy as np

from coding.errors import InputError
from coding.kernels.words import (
    DOT,
    SYMBOL,
    base_of,
    exponent_of,
    kind_of,
    pack_power,
)
from coding.terms import machine
from coding.terms.arrays import ONE, ZERO, Terms, from_rows
from coding.terms.codes import IMAGINARY_NAME, SYMBOLS, checked_name

if TYPE_CHECKING:
    import sympy

    from coding.algebra.slots import Index, Vector

Scalar: TypeAlias = Union["Expression", int, Fraction]
# Of scalars, vectors and indices. Type checkers take a mixed dict for one of objects, and would refuse it.
Replacements: TypeAlias = Mapping[Any, Any]
_SHOWN_TERMS = 200
_DENOMINATORS: dict[int, "Denominator"] = {}  # by the base of their words
_IS_DENOMINATOR = np.zeros(1 << 18, dtype=bool)  # by a word's kind and first field


class Expression:
    """An immutable, expanded sum of products of symbols, scalar products, tensors and Dirac matrices.

    Expressions take ``+ - * / **`` with each other, with integers and with fractions. `len` counts the terms.
    Any scalar can divide, and quotients are kept in lowest terms.

    Examples
    --------
    >>> from radcorr.dirac import Symbol, slash, vectors
    >>> m, (p, q) = Symbol("m"), vectors("p q")
    >>> (slash(p) + m) * (slash(p) - m)
    -m^2 + p.p
    >>> slash(q) / (m - 1) - slash(q) / (m + 1)
    2*gamma(q)/((m + 1)*(m - 1))
    """

    __slots__ = ("_identity", "packed")
    __array_ufunc__ = None

    def __init__(self, packed: Terms, *, is_lowest: bool = False) -> None:
        if _DENOMINATORS and not is_lowest and (denominators := denominators_in(packed.words)):
            words = packed.words
            if packed.size > 1 or (exponent_of(words[_IS_DENOMINATOR[words >> 45]]) > 0).any():
                from coding.algebra.polynomials import lowest_terms

                packed = lowest_terms(packed, denominators)
        self.packed = packed
        self._identity: Any = None

    def __len__(self) -> int:
        return self.packed.size

    def __add__(self, other: Scalar) -> "Expression":
        return add_all((self, other)) if is_operand(other) else NotImplemented

    __radd__ = __add__

    def __neg__(self) -> "Expression":
        return Expression(self.packed._replace(numerators=-self.packed.numerators), is_lowest=True)

    def __pos__(self) -> "Expression":
        return self

    def __sub__(self, other: Scalar) -> "Expression":
        return self + -as_expression(other) if is_operand(other) else NotImplemented

    def __rsub__(self, other: Scalar) -> "Expression":
        return -self + other

    def __mul__(self, other: Scalar) -> "Expression":
        if not is_operand(other):
            return NotImplemented
        if not isinstance(other, Expression) or other.is_number():
            return Expression(self.packed.scaled(_fraction(other)), is_lowest=True)
        if self.is_number():
            return Expression(other.packed.scaled(self.as_fraction()), is_lowest=True)
        return Expression(machine.multiply(self.packed, other.packed))

    __rmul__ = __mul__

    def __truediv__(self, other: Scalar) -> "Expression":
        return self * as_expression(other) ** -1 if is_operand(other) else NotImplemented

    def __rtruediv__(self, other: Scalar) -> "Expression":
        return self**-1 * other

    def __pow__(self, exponent: Scalar) -> "Expression":
        is_number = exponent.is_number() if isinstance(exponent, Expression) else is_operand(exponent)
        if not is_number or _fraction(exponent).denominator != 1:
            raise InputError(f"an exponent must be a whole number, not {str(exponent)[:40]}")
        from coding.algebra.powers import power

        return power(self, _fraction(exponent).numerator)

    def _identify(self) -> Any:
        if self._identity is None:
            words, numerators, denominator = self.packed
            if self.is_number():
                self._identity = self.as_fraction()
            else:
                words = np.ascontiguousarray(words[:, : np.count_nonzero(words.any(axis=0))])
                order = np.lexsort(words.T) if len(words) > 1 else slice(None)
                self._identity = (words[order].tobytes(), tuple(numerators[order].tolist()), denominator)
        return self._identity

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Expression):
            return len(self) == len(other) and self._identify() == other._identify()
        return self.is_number() and self.as_fraction() == other

    def __hash__(self) -> int:
        return hash(self._identify())

    def __reduce__(self) -> tuple[Any, ...]:
        from coding.algebra.factors import from_terms

        if denominators_in(self.packed.words):
            return _from_fractions, (fractions_of(self),)
        return from_terms, (list(self.terms()),)  # codes differ between processes; names do not

    def is_number(self) -> bool:
        """Whether this is a rational number."""
        return self.packed.size == 0 or (self.packed.size == 1 and not self.packed.words[0, 0])

    def is_scalar(self) -> bool:
        """Whether this holds only numbers, symbols and scalar products."""
        return kind_of(int(self.packed.words.max(initial=0))) <= DOT

    def as_fraction(self) -> Fraction:
        """The value of a rational number."""
        if not self.is_number():
            raise InputError(f"expected a rational number, not {repr(self)[:60]}")
        return Fraction(int(self.packed.numerators[0]), self.packed.denominator) if self else Fraction(0)

    def terms(self) -> Iterator[tuple[Fraction, tuple[tuple[Any, int], ...]]]:
        """Each term as its coefficient and its (factor, power) pairs, in an order fixed by the names.

        A factor with a negative power may be a sum.

        Examples
        --------
        >>> from radcorr.dirac import symbols
        >>> m, d = symbols("m d")
        >>> list((3 * m**2 / (d - 4)).terms())
        [(Fraction(3, 1), ((m, 2), (d - 4, -1)))]
        """
        from coding.algebra.listing import list_terms

        return list_terms(self)

    def factors(self) -> tuple[Any, ...]:
        """The different factors of all terms, and after them those inside the sums that divide."""
        from coding.algebra.listing import tabulate

        own = [factor for factor, _ in tabulate(self).powers]
        inner = [factor for one in own if isinstance(one, Denominator) for factor in one.factors()]
        return tuple(dict.fromkeys(own + inner))

    def collect(
        self, *chosen: "Expression | Index | Vector | type[Expression]"
    ) -> dict["Expression", "Expression"]:
        """Each monomial in the chosen factors, with its coefficient.

        Parameters
        ----------
        *chosen : Symbol, scalar product, tensor, Vector, Index or a class of factors
            A vector or an index chooses every factor that holds it, and a class all of its kind. A
            denominator is chosen with anything that it holds.

        Examples
        --------
        >>> from radcorr.dirac import symbols
        >>> x, y = symbols("x y")
        >>> (x * y + 2 * x).collect(x)
        {x: y + 2}
        """
        from coding.algebra.selection import collect

        return collect(self, chosen)

    def coefficient(self, factor: "Expression", power: int = 1) -> "Expression":
        """The coefficient of exactly this power of a factor, or of a product of factors.

        Parameters
        ----------
        factor : Expression
            One term. The string of a spin line counts as one factor. No sum in a denominator may hold it.
        power : int
            With 0, the terms that hold none of the factors.

        Examples
        --------
        >>> from radcorr.dirac import symbols
        >>> x, y = symbols("x y")
        >>> (3 * x + 2 * x * y).coefficient(x * y), (3 * x + 2 * x * y).coefficient(x)
        (2, 2*y + 3)
        """
        from coding.algebra.selection import coefficient

        held = set(base_of(factor.packed.words).ravel().tolist()) if isinstance(factor, Expression) else set()
        for denominator in denominators_in(self.packed.words):
            if held & {denominator.base, *denominator.inner_bases}:
                raise InputError(
                    f"the expression is no polynomial in {factor!s:.40}: "
                    f"it has the denominator {denominator!s:.60}"
                )
        return coefficient(self, factor, power)

    def substitute(self, replacements: Replacements) -> "Expression":
        """Replace symbols, scalar products, their powers, vectors and indices, all at the same time.

        Parameters
        ----------
        replacements : dict
            The values are not substituted again. A denominator that vanishes is an error.

        Examples
        --------
        >>> from radcorr.dirac import Symbol, dot, vectors
        >>> m, (p, q) = Symbol("m"), vectors("p q")
        >>> dot(p, q).substitute({q: p + q}).substitute({dot(p, p): m**2})
        m^2 + p.q
        """
        from coding.algebra.substitution import substitute

        return substitute(self, replacements)

    def __str__(self) -> str:
        from coding.algebra.printing import TEXT, render

        return render(self, TEXT)

    def __repr__(self) -> str:
        return str(self) if len(self) <= _SHOWN_TERMS else f"<expression of {len(self)} terms>"

    def latex(self) -> str:
        """LaTeX for a mathematical environment."""
        from coding.algebra.printing import LATEX, render

        return render(self, LATEX)

    def _repr_latex_(self) -> str | None:
        return f"${self.latex()}$" if len(self) <= _SHOWN_TERMS else None

    def form(self) -> str:
        """Text that FORM can read."""
        from coding.algebra.printing import FORM, render

        return render(self, FORM)

    def sympy(self) -> "sympy.Expr":
        """A SymPy expression, in which p·q is the symbol "p.q"."""
        from coding.algebra.conversion import to_sympy

        return to_sympy(self)

    def function(self, *arguments: "Expression | Vector") -> Callable[..., Any]:
        """A NumPy function, in floating point.

        Parameters
        ----------
        *arguments : Symbol, scalar product or Vector
            A vector's value is an array [..., 4], energy first.

        Examples
        --------
        >>> from radcorr.dirac import Symbol, dot, vectors
        >>> m, (p, q) = Symbol("m"), vectors("p q")
        >>> float((m * dot(p, q)).function(m, p, q)(2, [5, 0, 0, 3], [5, 0, 0, -3]))
        68.0
        """
        from coding.algebra.conversion import to_function

        return to_function(self, arguments)


class Symbol(Expression):
    """A real, commuting symbol.

    Parameters
    ----------
    name : str
        A letter, then letters, digits or inner underscores.

    Examples
    --------
    >>> from radcorr.dirac import Symbol
    >>> (Symbol("m") + 1) ** 2
    m^2 + 2*m + 1
    """

    __slots__ = ("code", "name")

    def __init__(self, name: str, *, internal: bool = False) -> None:
        self.name = name if internal else checked_name(name)
        self.code = SYMBOLS.code(name)
        super().__init__(from_rows([[pack_power(SYMBOL, self.code, 0, 1)]], [1]))

    def __reduce__(self) -> Any:
        return "I" if self.name == IMAGINARY_NAME else (Symbol, (self.name,))


I = Symbol(IMAGINARY_NAME, internal=True)  # noqa: E741


class Denominator(Expression):
    """An irreducible real polynomial, as a factor. The kernels see a symbol with a negative power."""

    __slots__ = ("base", "inner_bases", "word")

    def __init__(self, polynomial: Expression) -> None:
        super().__init__(polynomial.packed)
        self.word = pack_power(SYMBOL, SYMBOLS.code(polynomial), 0, 1)
        self.base = base_of(self.word)
        self.inner_bases = frozenset(base_of(self.packed.words).ravel().tolist()) - {0}

    @classmethod
    def of(cls, polynomial: Expression) -> "Denominator":
        new = cls(polynomial)
        known = _DENOMINATORS.setdefault(new.base, new)
        _IS_DENOMINATOR[new.word >> 45] = True
        return known


def denominators_in(words: np.ndarray) -> list[Denominator]:
    """The sums by which these codewords divide."""
    if not _DENOMINATORS or not np.count_nonzero(found := _IS_DENOMINATOR.take(words >> 45)):
        return []
    return [_DENOMINATORS[base] for base in sorted(set(base_of(words[found]).tolist()))]


Fractions = list[tuple[Expression, tuple[tuple[Denominator, int], ...]]]


def fractions_of(expression: Expression) -> Fractions:
    """Each numerator with its (denominator, negative power) pairs, in an order fixed by the names."""
    from coding.algebra.selection import collect

    parts = [(top, next(key.terms())[1]) for key, top in collect(expression, [Denominator]).items()]
    return sorted(parts, key=lambda part: (len(part[1]), [(str(base), -power) for base, power in part[1]]))


def _from_fractions(parts: Fractions) -> Expression:
    products = []
    for top, below in parts:
        inverse = math.prod((base**power for base, power in below), start=Expression(ONE))
        products.append(machine.multiply(top.packed, inverse.packed))
    return Expression(machine.add(products))


def is_operand(value: object) -> bool:
    """Floats count, so that they reach the message that explains why they are refused."""
    return isinstance(value, Expression | int | numbers.Number)


def _fraction(value: Any) -> Fraction | int:
    if type(value) is int:
        return value
    if isinstance(value, Expression):
        return value.as_fraction()
    if isinstance(value, int | numbers.Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    raise InputError(f"coefficients are exact: use integers, Fraction and I, not {str(value)[:40]!r}")


def as_expression(value: Scalar) -> Expression:
    """An expression as it is, or a rational number as one."""
    if isinstance(value, Expression):
        return value
    if type(value) is int and value in (0, 1):
        return Expression(ONE if value else ZERO, is_lowest=True)
    number = _fraction(value)
    return Expression(from_rows([[]], [number]) if number else ZERO, is_lowest=True)


def add_all(values: Iterable[Scalar]) -> Expression:
    """The sum, collected in one pass."""
    return Expression(machine.add([as_expression(value).packed for value in values]))
