"""Sectors, the sets of denominators with positive powers: which are zero, and which are equal."""

import itertools
from collections.abc import Iterable
from typing import NamedTuple

from flint import fmpz_mat

from radcorr._reduction.ibp.family import Family, FamilyIntegral
from radcorr._reduction.linear import Lines, Powers


class FamilySector(NamedTuple):
    """Sectors sort from the simplest up."""

    size: int
    family: int
    lines: Lines


def lines_of(powers: Powers) -> Lines:
    return tuple([j for j, a in enumerate(powers) if a > 0])


class Sectors:
    """The sectors at and below some integrals that are not zero. Families are numbered as they come."""

    def __init__(self, integrals: Iterable[FamilyIntegral]) -> None:
        tops = dict.fromkeys((integral.family, lines_of(integral.powers)) for integral in integrals)
        self.families: list[Family] = list(dict.fromkeys(family for family, _ in tops))
        below = {
            FamilySector(size, self.families.index(family), lines)
            for family, top in tops
            for size in range(len(family.loops), len(top) + 1)
            for lines in itertools.combinations(top, size)
        }
        self._orders: dict[FamilySector, list[Lines]] = {}
        self.simplest: dict[FamilySector, FamilySector] = {}  # the first sector with the same integrals
        first: dict[object, FamilySector] = {}
        labelled = [{x: str(c) for x, c in family.polynomial.items()} for family in self.families]
        for sector in sorted(below):
            loops = len(self.families[sector.family].loops)
            terms = {x: c for x, c in labelled[sector.family].items() if {*lines_of(x)} <= {*sector.lines}}
            if not _is_scaleless(list(terms), loops):
                form, self._orders[sector] = _canonical(terms, sector.lines)
                self.simplest[sector] = first.setdefault((loops, form), sector)

    def image(self, sector: FamilySector, powers: Powers) -> Powers:
        """The first of the integrals in `simplest[sector]` that equal this one, which has no numerator."""
        simplest = self.simplest[sector]
        size = len(self.families[simplest.family].denominators)
        moves = (dict(zip(order, self._orders[sector][0], strict=True)) for order in self._orders[simplest])
        return max(tuple([powers[move[j]] if j in move else 0 for j in range(size)]) for move in moves)


def _is_scaleless(monomials: list[Powers], loops: int) -> bool:
    """Whether U is zero, or a rescaling xⱼ → λ^wⱼ xⱼ multiplies U + F by λ."""
    if not any(sum(x) == loops for x in monomials):
        return True
    return bool(fmpz_mat(monomials).rank() == fmpz_mat([(*x, 1) for x in monomials]).rank())


def _canonical(terms: dict[Powers, str], lines: Lines) -> tuple[object, list[Lines]]:
    """A form of U + F that does not depend on the order of the lines, and every order that gives it.

    Each step appends the lines that make the sorted table of exponents largest.
    """
    orders: list[Lines] = [()]
    for _ in lines:
        longer = [(*order, j) for order in orders for j in lines if j not in order]
        tables = [sorted((label, *(x[j] for j in order)) for x, label in terms.items()) for order in longer]
        best = max(tables)
        orders = [order for order, table in zip(longer, tables, strict=True) if table == best]
    return tuple(best), orders
