"""The numerator of a one-loop integral, traded for scalar integrals with other powers and dimensions.

A scalar product that is a sum of the denominators cancels against them. What is left is averaged over the
Gaussian of the Schwinger parameters, where k has the mean −Σ Xᵢ rᵢ and the covariance −T g^μν/2 (see
cayley.py for X and T). No Gram determinant is inverted, so it may be zero.
"""

import functools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from radcorr._rational.functions import Field, RationalFunction
from radcorr._reduction.cayley import CayleyRecursion, CayleySector, ShiftedIntegral
from radcorr._reduction.linear import Lines, RationalSum, changed, combined, row_reduced
from radcorr._reduction.measures import sign_of_lines

ProductPowers = tuple[int, ...]  # the powers of k·k, and of k·v for each outer vector v
Carried = tuple[int, ...]  # the outer vectors that replace open factors k^μ; metrics take the others
Moment = tuple[Carried, tuple[int, ...], int]  # with the powers of the Xᵢ, and the power of T


class LoopLine(NamedTuple):
    """The denominator (k + r)² − m², with the components of r along the outer vectors."""

    offset: Sequence[RationalFunction]
    mass_square: RationalFunction


class LoopNumerators:
    """The lines of one job. `gram` holds the scalar products of its outer vectors."""

    def __init__(
        self,
        lines: Sequence[LoopLine],
        gram: Sequence[Sequence[RationalFunction]],
        field: Field,
        recursion: CayleyRecursion,
    ) -> None:
        self.lines, self._gram, self._field, self._recursion = lines, gram, field, recursion
        self.integrate = functools.cache(self._integrate)
        self._moments = functools.cache(self._average)
        self._rules = functools.cache(self._solve)
        self._sector = functools.cache(self._find_sector)
        self._means = functools.cache(self._mean)

    def _along(self, offset: Sequence[RationalFunction], vector: int) -> RationalFunction:
        return sum((c * g for c, g in zip(offset, self._gram[vector], strict=True) if c), self._field.zero)

    def square(self, offset: Sequence[RationalFunction]) -> RationalFunction:
        return sum((c * self._along(offset, v) for v, c in enumerate(offset) if c), self._field.zero)

    def _difference(self, first: int, second: int) -> list[RationalFunction]:
        return [a - b for a, b in zip(self.lines[first].offset, self.lines[second].offset, strict=True)]

    def _find_sector(self, lines: Lines) -> tuple[CayleySector, tuple[int, ...]]:
        entries = {
            (i, j): self.lines[i].mass_square
            + self.lines[j].mass_square
            - self.square(self._difference(i, j))
            for i in lines
            for j in lines
            if i <= j
        }
        return self._recursion.sector([[entries[min(i, j), max(i, j)] for j in lines] for i in lines])

    def _solve(self, lines: Lines) -> dict[int, list[RationalFunction]]:
        """For each product that the lines fix, its relation to the other products, 1 and the denominators."""
        zero, one = self._field.zero, self._field.one
        rows = []
        for line in lines:
            offset, mass_square = self.lines[line]
            denominators = (-one if other == line else zero for other in lines)
            rows.append([one, *(c * 2 for c in offset), self.square(offset) - mass_square, *denominators])
        rows, pivots = row_reduced(rows, len(self._gram) + 1)
        return dict(zip(pivots, rows, strict=False))

    def _integrate(
        self, lines: Lines, powers: tuple[int, ...], monomial: ProductPowers, rank: int
    ) -> RationalSum[tuple[Carried, ShiftedIntegral]]:
        """∫ monomial × (k·a)^rank / Π denominators^powers: the terms (a·a)ⁿ Π a·v, by their vectors v."""
        if not lines:
            return {}
        for product, row in self._rules(lines).items():
            if monomial[product]:
                cancelled = self._cancelled(lines, powers, changed(monomial, product, -1), product, row)
                return combined((weight, self.integrate(*simpler, rank)) for weight, simpler in cancelled)
        sector, order = self._sector(lines)
        terms = {}
        for (carried, parameters, pairs), weight in self._moments(lines, monomial[1:], rank).items():
            rising = math.prod(math.perm(n + x - 1, x) for n, x in zip(powers, parameters, strict=True))
            raised = tuple(powers[at] + parameters[at] for at in order)
            scalar = ShiftedIntegral(sector, raised, pairs + sum(parameters))
            terms[carried, scalar] = weight * (rising * sign_of_lines(powers))
        return terms

    def _cancelled(
        self,
        lines: Lines,
        powers: tuple[int, ...],
        rest: ProductPowers,
        product: int,
        row: Sequence[RationalFunction],
    ) -> Iterator[tuple[RationalFunction, tuple[Lines, tuple[int, ...], ProductPowers]]]:
        for place, weight in enumerate(row):
            if not weight or place == product:
                continue
            line = place - len(rest) - 1
            if line < 0:
                yield -weight, (lines, powers, changed(rest, place, 1) if place < len(rest) else rest)
            elif powers[line] > 1:
                yield -weight, (lines, changed(powers, line, -1), rest)
            else:
                yield -weight, (lines[:line] + lines[line + 1 :], powers[:line] + powers[line + 1 :], rest)

    def _mean(self, lines: Lines) -> list[Sequence[RationalFunction]]:
        """The mean of k is −r₀ − Σ Xᵢ (rᵢ − r₀): its constant term, then the coefficients of X₁, X₂, ..."""
        return [
            [-c for c in self.lines[lines[0]].offset],
            *(self._difference(lines[0], line) for line in lines[1:]),
        ]

    def _average(self, lines: Lines, counts: tuple[int, ...], rank: int) -> RationalSum[Moment]:
        """Wick's theorem for Π (k·v)^count (k·a)^rank: the first factor takes the mean, or pairs up."""
        one, steps = self._field.one, []
        if any(counts):
            vector = next(v for v, count in enumerate(counts) if count)
            counts = changed(counts, vector, -1)
            rest = self._moments(lines, counts, rank)
            for line, offset in enumerate(self._means(lines)):
                steps.append((self._along(offset, vector), _times(rest, line=line)))
            for other, count in enumerate(counts):
                if count:
                    rest = self._moments(lines, changed(counts, other, -1), rank)
                    steps.append((self._gram[vector][other] * count / -2, _times(rest, pairs=1)))
            if rank:
                rest = self._moments(lines, counts, rank - 1)
                steps.append((one * rank / -2, _times(rest, (vector,), pairs=1)))
        elif rank:
            rest = self._moments(lines, counts, rank - 1)
            for line, offset in enumerate(self._means(lines)):
                steps += [(c, _times(rest, (vector,), line)) for vector, c in enumerate(offset) if c]
            if rank > 1:
                steps.append((one * (rank - 1) / -2, _times(self._moments(lines, counts, rank - 2), pairs=1)))
        else:
            return {((), (0,) * len(lines), 0): one}
        return combined(steps)


def _times(
    moments: RationalSum[Moment], vectors: Carried = (), line: int = 0, pairs: int = 0
) -> RationalSum[Moment]:
    """The moments times a·v for the vectors, times X of a line other than the first, and times T^pairs."""
    return {
        (tuple(sorted(carried + vectors)), changed(xs, line, 1) if line else xs, ts + pairs): weight
        for (carried, xs, ts), weight in moments.items()
    }
