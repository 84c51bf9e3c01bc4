"""What `radcorr.apart` returns."""

import functools
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from coding.text.notation import joined
from coding.text.syntax import Negate, Node, parse
from radcorr._rational.conversion import to_sympy
from radcorr._rational.writing import (
    KeepsTrees,
    grouped_latex,
    one_product,
    opened,
    product_text,
    to_latex,
    total,
)

if TYPE_CHECKING:
    import sympy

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
        factors = [(f if re.fullmatch(r"[\w.,()]+", f) else f"({f})", n) for f, n in self.factors]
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
    def _trees(self) -> list[tuple[Node, Node]]:
        """The coefficient and the product of forms of each term."""
        return [(parse(term.coefficient), parse(str(Term("1", term.factors)))) for term in self]

    def sympy(self) -> "sympy.Expr":
        """The sum in SymPy. A scalar product is a symbol with its name, such as `Symbol("k.p")`."""
        return to_sympy(total([one_product(*term) for term in self._trees]))

    def latex(self) -> str:
        """LaTeX for a mathematical environment."""
        return joined([_latex(*term) for term in self._trees])

    def _repr_latex_(self) -> str | None:
        return f"${self.latex()}$" if len(str(self)) <= _LONGEST_DISPLAY else None


def _latex(coefficient: Node, forms: Node) -> str:
    first = to_latex(coefficient) if isinstance(opened(coefficient), Negate) else grouped_latex(coefficient)
    second = grouped_latex(forms)
    return first if second == "1" else first[:-1] + second if first in ("1", "-1") else rf"{first}\,{second}"
