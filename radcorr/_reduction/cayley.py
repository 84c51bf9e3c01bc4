"""Scalar one-loop integrals with any powers, in d + 2l dimensions, as sums of A0 to D0 in d dimensions.

With Dᵢ = mᵢ² − (k + rᵢ)², the Cayley matrix Yᵢⱼ = mᵢ² + mⱼ² − (rᵢ − rⱼ)² and U = Σαᵢ,

    E(l, ν) = ∫ dᴰk/(iπ^(D/2)) Π Dᵢ^(−νᵢ) = ∫ Π dαᵢ αᵢ^(νᵢ−1)/Γ(νᵢ) U^(−D/2) exp(−αYα/2U),    D = d + 2l.

A factor 1/U under the integral gives T = E(l + 1, ν), and a Feynman parameter αⱼ/U gives
Xⱼ = νⱼ E(l + 1, ν + eⱼ). The parameters add up to 1, and a total derivative by αᵢ integrates to zero:

    Σⱼ Xⱼ = E(l, ν),        (D + 1 − Σν) T + Σⱼ Yᵢⱼ Xⱼ = E(l, ν − eᵢ).

The matrix of this system is Y with a border of ones, and its determinant is the Gram determinant. If that
is not zero the system lowers l and ν. If it is, a null vector relates the right sides, and removes a line.
"""

import functools
import itertools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from coding.errors import InputError
from coding.limits import EngineBudget
from radcorr._rational.functions import Field, RationalFunction
from radcorr._reduction.linear import RationalSum, changed, combined, row_reduced

MOST_LINES = 5  # with independent momenta, in four dimensions
_MOST_SORTED = 5


class CayleySector:
    """A set of lines, known by its Cayley matrix."""

    def __init__(self, cayley: Sequence[Sequence[RationalFunction]], field: Field) -> None:
        self.cayley, self._field = cayley, field
        self.size = len(cayley)

    @functools.cached_property
    def solution(self) -> tuple[list[list[RationalFunction]], list[RationalFunction] | None]:
        """The inverse of the bordered matrix, or else a null vector, with a border entry if possible."""
        zero, one, size = self._field.zero, self._field.one, self.size + 1
        bordered = [[zero, *[one] * self.size], *([one, *row] for row in self.cayley)]
        unit = [[one if i == j else zero for j in range(size)] for i in range(size)]
        rows, pivots = row_reduced([a + b for a, b in zip(bordered, unit, strict=True)], size + 1)
        rank = sum(pivot < size for pivot in pivots)
        return [row[size:] for row in rows], rows[rank][size:] if rank < size else None

    @functools.cached_property
    def inverse_cayley(self) -> list[list[RationalFunction]]:
        """The inverse of Y, from that of the bordered matrix."""
        (corner, *border), *rows = self.solution[0]
        return [[w - first * b / corner for w, b in zip(row, border, strict=True)] for first, *row in rows]


class ShiftedIntegral(NamedTuple):
    """E(shift, powers) of a sector."""

    sector: CayleySector
    powers: tuple[int, ...]
    shift: int


class CayleyRecursion:
    """The sectors of one job, and the reductions found so far."""

    def __init__(self, field: Field, dimension: RationalFunction) -> None:
        self._field, self._d = field, dimension
        self._numbers: dict[str, int] = {}
        self._sectors: dict[tuple[int, ...], CayleySector] = {}
        self._known: dict[ShiftedIntegral, RationalSum[ShiftedIntegral]] = {}
        self._terms = 0
        self._pinched = functools.cache(self._pinch)

    def sector(self, cayley: Sequence[Sequence[RationalFunction]]) -> tuple[CayleySector, tuple[int, ...]]:
        """The one sector of all matrices that differ by a permutation, and the rows that are its lines."""
        numbers = [[self._numbers.setdefault(str(y), len(self._numbers)) for y in row] for row in cayley]
        lines = range(len(cayley))
        orders = itertools.permutations(lines) if len(lines) <= _MOST_SORTED else [tuple(lines)]
        key, order = min((tuple(numbers[i][j] for i in order for j in order), order) for order in orders)
        if key not in self._sectors:
            self._sectors[key] = CayleySector([[cayley[i][j] for j in order] for i in order], self._field)
        return self._sectors[key], order

    def _pinch(self, sector: CayleySector, line: int) -> tuple[CayleySector, list[int]]:
        kept = [other for other in range(sector.size) if other != line]
        smaller, order = self.sector([[sector.cayley[i][j] for j in kept] for i in kept])
        return smaller, [kept[at] for at in order]

    def masters(self, integral: ShiftedIntegral) -> RationalSum[ShiftedIntegral]:
        """The integral in terms of those with single powers in d dimensions, and pentagons in d + 2."""
        if integral not in self._known:
            step = self._step(integral) if integral.powers else []
            if step is None:
                self._known[integral] = {integral: self._field.one}
            else:
                self._known[integral] = combined((c, self.masters(simpler)) for c, simpler in step if c)
            self._terms += sum(len(value.numerator) for value in self._known[integral].values())
            EngineBudget().hold(self._terms)
        return self._known[integral]

    def _lowered(self, integral: ShiftedIntegral, line: int) -> ShiftedIntegral:
        """E(l, ν − eᵢ)."""
        sector, powers, shift = integral
        if powers[line] > 1:
            return ShiftedIntegral(sector, changed(powers, line, -1), shift)
        smaller, kept = self._pinched(sector, line)
        return ShiftedIntegral(smaller, tuple(powers[at] for at in kept), shift)

    def _right_sides(
        self, weights: Sequence[RationalFunction], integral: ShiftedIntegral, divisor: RationalFunction
    ) -> "SimplerIntegrals":
        sides = [integral, *(self._lowered(integral, line) for line in range(integral.sector.size))]
        return [(weight / divisor, side) for weight, side in zip(weights, sides, strict=True) if weight]

    def _by_parts(self, integral: ShiftedIntegral, line: int) -> "SimplerIntegrals":
        """E(l, ν + eⱼ) by the inverse of Y alone, which spares Gram determinants that would cancel later."""
        sector, powers, shift = integral
        weights = [weight / powers[line] for weight in sector.inverse_cayley[line]]
        yield sum(weights, self._field.zero) * (sum(powers) + 1 - 2 * shift - self._d), integral
        for other, weight in enumerate(weights):
            smaller, lowered, _ = self._lowered(integral, other)
            for at, power in enumerate(lowered):  # E(l − 1, ν) = Σ νₖ E(l, ν + eₖ)
                yield weight * power, ShiftedIntegral(smaller, changed(lowered, at, 1), shift)

    def _step(self, integral: ShiftedIntegral) -> "SimplerIntegrals | None":
        """The integral as a sum of simpler ones, or None for a master."""
        sector, powers, shift = integral
        zero, one, size = self._field.zero, self._field.one, sector.size
        inverse, null = sector.solution
        if null is not None:
            place = next(at for at, weight in enumerate(null) if weight)
            others = [zero if at == place else weight for at, weight in enumerate(null)]
            # Without a border entry one line's power rises, until another line is gone.
            raised = ShiftedIntegral(sector, changed(powers, place - 1, 1), shift) if place else integral
            return self._right_sides(others, raised, -null[place])
        if size > MOST_LINES:
            raise InputError(
                "a loop has five independent momenta, and four dimensions hold only four; "
                "write one as a combination of the others"
            )
        if not any(map(any, sector.cayley)):  # the massless tadpole
            return []
        if (highest := max(powers)) > 1:
            line = powers.index(highest)
            if shift <= 0 and inverse[0][0]:
                return self._by_parts(ShiftedIntegral(sector, changed(powers, line, -1), shift), line)
            simpler = ShiftedIntegral(sector, changed(powers, line, -1), shift - 1)
            return self._right_sides(inverse[line + 1], simpler, one * (highest - 1))
        # These masters leave no 1/(d − 4). So a triangle stays even if it is a sum of bubbles, as when soft.
        goal = int(size == MOST_LINES)
        is_reducible = not inverse[0][0]
        if shift == goal and not (is_reducible and size in (2, 4)):
            return None
        factor = self._d + (2 * shift + 1 - size)
        if shift > goal or is_reducible:
            return self._right_sides(inverse[0], ShiftedIntegral(sector, powers, shift - 1), factor - 2)
        pinched = self._right_sides([zero, *inverse[0][1:]], integral, -inverse[0][0])
        return [(factor / inverse[0][0], ShiftedIntegral(sector, powers, shift + 1)), *pinched]


SimplerIntegrals = Iterable[tuple[RationalFunction, ShiftedIntegral]]
