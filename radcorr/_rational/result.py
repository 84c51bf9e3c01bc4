"""What `radcorr.apart` returns."""

import functools
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from coding.text.syntax import Negate, Node, Product, parse
from radcorr._rational.conversion import to_sympy
from radcorr._rational.writing import (
    KeepsTrees,
    Written,
    grouped,
    grouped_latex,
    joined,
    opened,
    product,
    product_text,
    to_latex,
    to_text,
    total,
)

if TYPE_CHECKING:
    import sympy

Trees = list[tuple[Node, list[tuple[Node, int]]]]
_LONGEST_DISPLAY = 10_000


class Term(NamedTuple):
    """coefficient × Π factor^exponent. The factors are linearly independent in the variables.

    Examples
    --------
    >>> import radcorr
    >>> radcorr.apart("1/(x*(x+a))", "x").terms[1]
    Term(coefficient='-1/a', factors=(('x + a', -1),))
    """

    coefficient: str
    factors: tuple[tuple[str, int], ...]

    def __str__(self) -> str:
        factors = [(f"({f})" if _is_compound(f) else f, n) for f, n in self.factors]
        text = product_text(1, factors)
        if self.coefficient in ("1", "-1"):
            return self.coefficient[:-1] + text
        return f"{self.coefficient} * {text}" if factors else self.coefficient


@dataclass(frozen=True)
class PartialFractions(KeepsTrees):
    """A sum of terms. It prints as text that `apart` reads back, and shows as LaTeX in a notebook.

    Attributes
    ----------
    variables : tuple of str
        With each vector replaced by its scalar products.
    terms : tuple of Term

    Examples
    --------
    >>> import radcorr
    >>> result = radcorr.apart("1/(x*(x+a))", "x")
    >>> result.propagators, result.sympy()
    (('x', 'x + a'), -1/(a*(a + x)) + 1/(a*x))
    """

    variables: tuple[str, ...]
    terms: tuple[Term, ...]

    def __iter__(self) -> Iterator[Term]:
        return iter(self.terms)

    def __len__(self) -> int:
        return len(self.terms)

    def __str__(self) -> str:
        return joined([str(term) for term in self.terms], gap="\n")

    @property
    def propagators(self) -> tuple[str, ...]:
        """Every factor that occurs, once."""
        return tuple(dict.fromkeys(factor for term in self.terms for factor, _ in term.factors))

    def as_dict(self) -> dict[str, Any]:
        """What `radcorr apart --json` prints."""
        terms = [{"coefficient": c, "factors": [list(pair) for pair in pairs]} for c, pairs in self.terms]
        return {"variables": list(self.variables), "propagators": list(self.propagators), "terms": terms}

    @functools.cached_property
    def _trees(self) -> Trees:
        return [
            (parse(coefficient), [(form_node(f, functools.partial(parse, f)), n) for f, n in factors])
            for coefficient, factors in self
        ]

    def sympy(self) -> "sympy.Expr":
        """The sum in SymPy. A scalar product is a symbol with its name, such as `Symbol("k.p")`."""
        return to_sympy(total([_one_product(*term) for term in self._trees]))

    def latex(self) -> str:
        """LaTeX for a mathematical environment."""
        return joined([_latex(*term) for term in self._trees])

    def _repr_latex_(self) -> str | None:
        return f"${self.latex()}$" if len(str(self)) <= _LONGEST_DISPLAY else None


def _is_compound(form: str) -> bool:
    return not re.fullmatch(r"[\w.,()]+", form)


def form_node(text: str, tree: Callable[[], Node]) -> Node:
    return Written(text, tree, _is_compound(text))


def from_trees(variables: tuple[str, ...], trees: Trees) -> PartialFractions:
    terms = (Term(grouped(c), tuple((to_text(f), n) for f, n in factors)) for c, factors in trees)
    result = PartialFractions(variables, tuple(terms))
    vars(result)["_trees"] = trees
    return result


def _one_product(coefficient: Node, factors: list[tuple[Node, int]]) -> Node:
    """SymPy would multiply a number into a sum that stands alone with it."""
    head = opened(coefficient)
    sides = head.operand if isinstance(head, Negate) else head, opened(product(1, factors))
    left, right = (side if isinstance(side, Product) else Product((side,)) for side in sides)
    first, *others = left.factors + right.factors * bool(factors)
    below = Product(left.divisors), Product(right.divisors)
    return Product((Negate(first) if isinstance(head, Negate) else first, *others), below)


def _latex(coefficient: Node, factors: list[tuple[Node, int]]) -> str:
    first = to_latex(coefficient) if isinstance(opened(coefficient), Negate) else grouped_latex(coefficient)
    if not factors:
        return first
    return (first[:-1] if first in ("1", "-1") else first + r"\,") + grouped_latex(product(1, factors))
