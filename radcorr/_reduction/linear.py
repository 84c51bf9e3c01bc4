"""Linear combinations, and linear algebra over rational functions."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import TypeVar

from flint import fmpz_mpoly

from coding.algebra import Expression, add_all
from radcorr._rational.functions import RationalFunction

Key = TypeVar("Key", bound=Hashable)
RationalSum = dict[Key, RationalFunction]
Lines = tuple[int, ...]  # places in a list of denominators
Powers = tuple[int, ...]  # one for each denominator
_Fraction = tuple[fmpz_mpoly, fmpz_mpoly]


def sum_by_key(terms: Iterable[tuple[Key, Expression]]) -> dict[Key, Expression]:
    """The sum of the expressions of each key, unless it is zero."""
    parts: dict[Key, list[Expression]] = {}
    for key, value in terms:
        parts.setdefault(key, []).append(value)
    totals = {key: add_all(values) if len(values) > 1 else values[0] for key, values in parts.items()}
    return {key: total for key, total in totals.items() if total}


def combined(terms: Iterable[tuple[RationalFunction, Mapping[Key, RationalFunction]]]) -> RationalSum[Key]:
    """Σ weight × sum, with no zero coefficients."""
    products: dict[Key, list[tuple[RationalFunction, RationalFunction]]] = {}
    for weight, parts in terms:
        if weight:
            for key, value in parts.items():
                products.setdefault(key, []).append((weight, value))
    return {key: total for key, pairs in products.items() if (total := _inner_product(pairs))}


def _inner_product(pairs: Sequence[tuple[RationalFunction, RationalFunction]]) -> RationalFunction:
    """Σ a b. Terms with like denominators are added first, and only the total is brought to lowest terms."""
    fractions = [(a.numerator * b.numerator, a.denominator * b.denominator) for a, b in pairs]
    if len(fractions) > 2:
        fractions.sort(key=lambda fraction: fraction[1].degrees())
    while len(fractions) > 1:
        fractions = [*map(_added, fractions[::2], fractions[1::2]), *fractions[len(fractions) & ~1 :]]
    return pairs[0][0].field.quotient(*fractions[0])


def _added(first: _Fraction, second: _Fraction) -> _Fraction:
    (a, b), (c, d) = first, second
    if b == d:
        return a + c, b
    common = b.gcd(d)
    return a * (d / common) + c * (b / common), b * (d / common)


def changed(powers: Powers, place: int, change: int) -> Powers:
    """The powers, with one of them raised or lowered."""
    return (*powers[:place], powers[place] + change, *powers[place + 1 :])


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
