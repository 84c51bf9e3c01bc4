"""Linear algebra over rational functions."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TypeVar

from radcorr._rational.functions import RationalFunction

Key = TypeVar("Key", bound=Hashable)
Sum = dict[Key, RationalFunction]


def combined(terms: Iterable[tuple[RationalFunction, Mapping[Key, RationalFunction]]]) -> Sum[Key]:
    """Σ weight × sum, with no zero coefficients."""
    products: dict[Key, list[tuple[RationalFunction, RationalFunction]]] = {}
    for weight, parts in terms:
        if weight:
            for key, value in parts.items():
                products.setdefault(key, []).append((weight, value))
    return {key: total for key, pairs in products.items() if (total := _inner_product(pairs))}


def _inner_product(pairs: Sequence[tuple[RationalFunction, RationalFunction]]) -> RationalFunction:
    """Σ a b. Only the total is brought to lowest terms, since a gcd with a numerator is the costly step."""
    (a, b), *others = pairs
    above, below = a.numerator * b.numerator, a.denominator * b.denominator
    for a, b in others:
        top, bottom = a.numerator * b.numerator, a.denominator * b.denominator
        if bottom != below:
            common = below.gcd(bottom)
            missing = bottom / common
            top, above, below = top * (below / common), above * missing, below * missing
        above += top
    return a.field.quotient(above, below)


def row_reduced(
    matrix: Sequence[Sequence[RationalFunction]], columns: int
) -> tuple[list[list[RationalFunction]], list[int]]:
    """Gauss-Jordan elimination in the first `columns` columns: the rows, and the column of each pivot."""
    rows, pivots = [list(row) for row in matrix], list[int]()
    for column in range(columns):
        done = len(pivots)
        if candidates := [at for at in range(done, len(rows)) if rows[at][column]]:
            chosen = rows.pop(min(candidates, key=lambda at: len(rows[at][column].numerator)))
            chosen = [entry / chosen[column] for entry in chosen]
            rows = [
                [a - row[column] * b if b else a for a, b in zip(row, chosen, strict=True)]
                if row[column]
                else row
                for row in rows
            ]
            rows.insert(done, chosen)
            pivots.append(column)
    return rows, pivots
