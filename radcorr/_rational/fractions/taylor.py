"""The Taylor series, at a vertex, of the denominators that do not vanish there."""

import itertools
import math
import operator
from collections.abc import Iterator, Sequence
from typing import Any

from flint import fmpq, fmpq_mpoly, fmpz, fmpz_mpoly_ctx

from radcorr._rational.budget import PolynomialBudget, check_height, length
from radcorr._rational.fractions.atoms import Atoms
from radcorr._rational.fractions.coefficients import ONE, Multiplier
from radcorr._rational.fractions.forms import Relation

Degrees = tuple[int, ...]
TaylorSeries = dict[Degrees, Any]  # of integers, or of polynomials in atoms with integer coefficients


def taylor_series(
    atoms: Atoms, factors: Sequence[tuple[Relation, int]], bounds: Degrees
) -> Iterator[tuple[Degrees, Multiplier]]:
    """The coefficients of Π (f + Σ wᵢ eᵢ)^−n in powers of the eᵢ, each below its bound.

    In units of the common denominator of all wᵢ/f, they are polynomials in the atoms, which stay unexpanded.
    """
    scale, all_ratios = ONE, []
    for (constant, weights), order in factors:
        assert constant is not None
        scale = scale.times(constant.power(-order))
        kept = {at: w for at, w in enumerate(weights) if w and bounds[at] > 1}
        inverse = constant.power(-1) if kept else ONE
        all_ratios.append({at: w.times(inverse) for at, w in kept.items()})
    flat = [ratio for ratios in all_ratios for ratio in ratios.values()]
    if not flat:
        yield (0,) * len(bounds), scale
        return
    unit, highest = _common_denominator(flat), sum(bounds) - len(bounds)
    bits = highest * (unit.bits + max(ratio.bits for ratio in flat)) + sum(order for _, order in factors)
    check_height(bits)
    used = sorted({atom for ratio in flat for atom, _ in ratio.monomial})
    generators = dict(zip(used, fmpz_mpoly_ctx.get(("x", len(used)), "lex").gens(), strict=True))

    def integer_form(ratio: Multiplier) -> Any:
        number, monomial = ratio.times(unit)
        assert isinstance(number, fmpq)
        return math.prod((generators[atom] ** power for atom, power in monomial), start=number.p)

    series: TaylorSeries = {(0,) * len(bounds): fmpz(1)}
    for ratios, (_, order) in zip(all_ratios, factors, strict=True):
        factor = _inverse_power({at: integer_form(ratio) for at, ratio in ratios.items()}, order, bounds)
        series = _product(series, factor, bounds, atoms.budget, 1 + bits // 500)
    scales = list(itertools.accumulate([unit.power(-1)] * highest, Multiplier.times, initial=scale))
    for shifts, part in series.items():
        atoms.budget.spend(30 + 2 * length(part))
        if (
            coefficient := Multiplier(fmpq(part))
            if isinstance(part, fmpz)
            else atoms.formula(fmpq_mpoly(part), used)
        ):
            yield shifts, coefficient.times(scales[sum(shifts)])


def _common_denominator(ratios: list[Multiplier]) -> Multiplier:
    number, powers = fmpz(1), dict[int, int]()
    for value, monomial in ratios:
        assert isinstance(value, fmpq)
        number = number.lcm(value.q)
        for atom, power in monomial:
            powers[atom] = max(powers.get(atom, 0), -power)
    return Multiplier(fmpq(number), tuple(sorted(pair for pair in powers.items() if pair[1])))


def _inverse_power(weights: dict[int, Any], order: int, bounds: Degrees) -> TaylorSeries:
    """The multinomial series of (1 + Σ wᵢ eᵢ)^−order."""
    series: TaylorSeries = {(): fmpz(1)}
    for at, bound in enumerate(bounds):
        longer = {}
        for shifts, value in series.items():
            longer[(*shifts, 0)] = value
            for shift in range(1, bound if at in weights else 0):
                value = value * weights[at] * (1 - order - sum(shifts) - shift) / shift
                longer[(*shifts, shift)] = value
        series = longer
    return series


def _product(
    first: TaylorSeries, second: TaylorSeries, bounds: Degrees, budget: PolynomialBudget, weight: int
) -> TaylorSeries:
    rooms = {shifts: list(map(operator.sub, bounds, shifts)) for shifts in first}
    budget.spend(weight * sum(map(math.prod, rooms.values())))
    product: TaylorSeries = {}
    for shifts, part in first.items():
        written, keys = 0, itertools.product(*map(range, shifts, bounds))  # each is shifts + more
        for more, key in zip(itertools.product(*map(range, rooms[shifts])), keys, strict=True):
            if more in second:
                term = part * second[more]
                product[key] = total = product[key] + term if key in product else term
                written += length(total)
        budget.spend(weight * written // 20)
    return {shifts: part for shifts, part in product.items() if part}
