"""What `radcorr.apart` returns."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from flint import fmpq

from coding.text.syntax import Sum, parse
from radcorr._rational.conversion import to_latex, to_sympy
from radcorr._rational.tidying import joined, product_text

_LONGEST_DISPLAY = 10_000


class Term(NamedTuple):
    """coefficient × Π factor^exponent. The factors are linearly independent in the variables."""

    coefficient: str
    factors: tuple[tuple[str, int], ...]

    def __str__(self) -> str:
        factors = [(f if re.fullmatch(r"[\w.,()]+", f) else f"({f})", n) for f, n in self.factors]
        if not factors:
            return self.coefficient
        if self.coefficient in ("1", "-1"):
            return product_text(fmpq(int(self.coefficient)), factors)
        return f"{self.coefficient} * {product_text(fmpq(1), factors)}"


@dataclass(frozen=True)
class PartialFractions:
    """A sum of terms. It prints as text that `apart` reads back, and shows as LaTeX in a notebook."""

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

    def sympy(self) -> Any:
        """The sum in SymPy. A scalar product is a symbol with its name, such as `Symbol("k.p")`."""
        return to_sympy(Sum(tuple(parse(str(term)) for term in self.terms)))

    def latex(self) -> str:
        return joined([_latex(term) for term in self.terms])

    def _repr_latex_(self) -> str | None:
        return f"${self.latex()}$" if len(str(self)) <= _LONGEST_DISPLAY else None


def _latex(term: Term) -> str:
    sign, coefficient = "-" * term.coefficient.startswith("-"), term.coefficient.removeprefix("-")
    parts = [parse(text) for text in (coefficient, str(Term("1", term.factors))) if text != "1"]
    texts = [rf"\left({to_latex(part)}\right)" if isinstance(part, Sum) else to_latex(part) for part in parts]
    return sign + (r"\,".join(texts) or "1")
