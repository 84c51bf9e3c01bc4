"""Laporta's method: write the identities for many powers, and solve each for its hardest integral.

From the top sector down, the equations that the wanted integrals need are picked in a finite field, with the
lower sectors set to zero. Only those are then solved exactly, from the bottom up. The finite field thus
decides how much work is done, and never what a coefficient is.
"""

import itertools
import math
import operator
import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from flint import nmod

from coding.limits import Budget
from radcorr._rational.functions import Field, RationalFunction
from radcorr._reduction.ibp.echelon import Echelon, SparseRow
from radcorr._reduction.ibp.family import MAX_DENOMINATORS, FamilyIntegral
from radcorr._reduction.ibp.sectors import FamilySector, Sectors, lines_of
from radcorr._reduction.linear import Powers

_PRIME = 2**61 - 1
_MODULAR_ONE = nmod(1, _PRIME)
_DIGIT = 1 << 12  # above any sum of powers
Level = tuple[int, int]  # the powers above one of the denominators (dots), and the powers of the numerators


class _Equation(NamedTuple):
    """An identity of the family at these powers; without one, the symmetry that moves them."""

    powers: Powers
    identity: int | None


class Laporta:
    """The reduction of some integrals. An unknown is an integer that grows with its integral's difficulty."""

    def __init__(self, integrals: Sequence[FamilyIntegral], budget: Budget) -> None:
        self._budget, self._written = budget, 0
        budget.hold(sum(2 ** len(lines) for lines in {lines_of(integral.powers) for integral in integrals}))
        self._sectors = Sectors(integrals)
        self._position = {sector: at for at, sector in enumerate(self._sectors.simplest)}
        self._unknowns: list[dict[Powers, int | None]] = [{} for _ in self._sectors.families]
        self._integrals: dict[int, tuple[FamilySector, Powers]] = {}
        identities = [family.identities for family in self._sectors.families]
        self.field = Field.of(*(c for family in identities for terms in family for *_, c in terms))
        point = random.Random(0).sample(range(_PRIME), len(self.field.variables))
        self._exact = [[[(j, x, self.field(c)) for j, x, c in terms] for terms in one] for one in identities]
        self._modular = [
            [
                [(j, x, nmod(c.numerator(*point), _PRIME) / c.denominator(*point)) for j, x, c in terms]
                for terms in one
            ]
            for one in self._exact
        ]
        self._echelon = Echelon(lambda factor, row: budget.spend(_cost(factor, row)))
        for sector, equations in reversed(self._plan(integrals)):
            for equation in equations:
                self._echelon.add(self._row(sector, equation, exact=True))

    def reduced(self, integral: FamilyIntegral) -> dict[FamilyIntegral, RationalFunction]:
        """Each master integral, the simplest first, with its coefficient in `field`."""
        if (unknown := self.unknown_of(integral)) is None:
            return {}
        row = self._echelon.reduced({unknown: self.field.one})[0]
        found = ((*self._integrals[master], row[master]) for master in sorted(row))
        return {FamilyIntegral(self._sectors.families[sector.family], a): c for sector, a, c in found}

    def _plan(self, integrals: Sequence[FamilyIntegral]) -> list[tuple[FamilySector, list[_Equation]]]:
        wanted: dict[FamilySector, set[int]] = defaultdict(set)
        for unknown in map(self.unknown_of, integrals):
            if unknown is not None:
                wanted[self._integrals[unknown][0]].add(unknown)
        plan = []
        for sector in reversed(self._position):
            if sector in wanted:
                plan.append((sector, equations := self._picked(sector, wanted[sector])))
                for equation in equations:
                    for unknown in self._row(sector, equation):
                        wanted[self._integrals[unknown][0]].add(unknown)
        return plan

    def _picked(self, sector: FamilySector, wanted: set[int]) -> list[_Equation]:
        """The equations that bring the wanted integrals of a sector down to its masters and lower sectors."""
        echelon = Echelon(lambda _, row: self._budget.spend(1 + len(row) // 4))
        kept: list[_Equation] = []

        spare: list[_Equation] = []

        def add(equation: _Equation) -> None:
            row = self._row(sector, equation)
            if echelon.add({u: c for u, c in row.items() if self._integrals[u][0] == sector}):
                kept.append(equation)
            elif row and equation.identity is not None and _level(equation.powers) == (0, 0):
                spare.append(equation)

        def left(unknowns: set[int]) -> list[tuple[SparseRow, int]]:
            return [echelon.reduced({unknown: _MODULAR_ONE}) for unknown in unknowns]

        plain = sorted(unknown for unknown in wanted if min(self._integrals[unknown][1]) >= 0)
        for unknown in plain:
            add(_Equation(self._integrals[unknown][1], None))
        tops = {_level(self._integrals[u][1]) for row, _ in left(wanted) for u in row}
        done: set[Level] = set()
        for margin in itertools.count() if tops else ():
            levels = _levels(tops, margin) - done
            done |= levels
            self._written += sum(self._count(sector, level) for level in levels)
            self._budget.hold(self._written)
            for level in sorted(levels, key=lambda level: (sum(level), level)):
                for equation in self._equations(sector, level):
                    add(equation)
            # What is left is a master only if the identities were written for all that lies around it.
            if all(sum(_level(self._integrals[u][1])) <= margin for row, _ in left(wanted) for u in row):
                break
        needed = 0
        for _, sources in left(wanted):
            needed |= sources
        picked = [equation for at, equation in enumerate(kept) if needed >> at & 1]
        # An identity that says nothing new of this sector may still relate the masters of lower ones.
        return list(dict.fromkeys([*picked, *self._equations(sector, (0, 0))])) if spare else picked

    def _count(self, sector: FamilySector, level: Level) -> int:
        others = len(self._sectors.families[sector.family].denominators) - sector.size
        numerators = math.comb(others + level[1] - 1, level[1]) if others else not level[1]
        return math.comb(sector.size + level[0] - 1, level[0]) * numerators * len(self._exact[sector.family])

    def _equations(self, sector: FamilySector, level: Level) -> Iterator[_Equation]:
        slots = range(len(self._sectors.families[sector.family].denominators))
        others = [j for j in slots if j not in sector.lines]
        for dots in itertools.combinations_with_replacement(sector.lines, level[0]):
            for numerators in itertools.combinations_with_replacement(others, level[1]):
                powers = tuple([(j in sector.lines) + dots.count(j) - numerators.count(j) for j in slots])
                if not numerators:
                    yield _Equation(powers, None)
                yield from (_Equation(powers, n) for n in range(len(self._exact[sector.family])))

    def _row(self, sector: FamilySector, equation: _Equation, exact: bool = False) -> SparseRow:
        powers, family = equation.powers, sector.family
        if equation.identity is None:
            one = self.field.one if exact else _MODULAR_ONE
            image = self._unknown(self._sectors.simplest[sector].family, self._sectors.image(sector, powers))
            terms = [(self._unknown(family, powers), one), (image, -one)]
        else:
            terms = [
                (
                    self._unknown(family, tuple(map(operator.add, powers, shift))),
                    c if j is None else c * powers[j],
                )
                for j, shift, c in (self._exact if exact else self._modular)[family][equation.identity]
                if j is None or powers[j]
            ]
        row: SparseRow = {}
        for unknown, c in terms:
            if unknown is not None:
                row[unknown] = row[unknown] + c if unknown in row else c
        return {unknown: c for unknown, c in row.items() if c}

    def unknown_of(self, integral: FamilyIntegral) -> int | None:
        return self._unknown(self._sectors.families.index(integral.family), integral.powers)

    def _unknown(self, family: int, powers: Powers) -> int | None:
        """None for an integral that is zero. Among equally hard ones, dots are preferred to numerators."""
        known = self._unknowns[family]
        if powers not in known:
            lines, known[powers] = lines_of(powers), None
            if (sector := FamilySector(len(lines), family, lines)) in self._position:
                dots, rank = _level(powers)
                number = self._position[sector]
                for digit in (
                    dots + rank,
                    rank,
                    *(-a for a in powers),
                    *[0] * (MAX_DENOMINATORS - len(powers)),
                ):
                    number = number * _DIGIT + digit
                known[powers], self._integrals[number] = number, (sector, powers)
        return known[powers]


def _cost(factor: RationalFunction, row: SparseRow) -> int:
    """The steps of adding a multiple of a row. Greatest common divisors take most of them."""
    size = len(factor.numerator) + len(factor.denominator)
    return sum(4 + size + len(c.numerator) + len(c.denominator) for c in row.values()) // 4


def _level(powers: Powers) -> Level:
    return sum(a - 1 for a in powers if a > 0), -sum(a for a in powers if a < 0)


def _levels(tops: set[Level], margin: int) -> set[Level]:
    """Where to write the identities. Each raises one power, so the first try stays a dot lower."""
    levels = {(dots, rank) for dots in range(margin + 2) for rank in range(margin + 2 - dots)}
    for dots, rank in tops:
        levels |= {*itertools.product(range(max(dots + margin, 1)), range(rank + max(margin, 1)))}
    return levels
