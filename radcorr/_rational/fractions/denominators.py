"""Partial fractions of 1/Π eᵢ^nᵢ.

For f ≠ 0, Feng 2012, eq. (16) ends in one group of terms for each vertex: each point where as
many independent forms vanish as the rank allows. That group is the polar part at the vertex, so it is
found here at once, from the Taylor series of the other forms. Dependent forms that vanish together are
the case f = 0, and follow eq. (18).
"""

import heapq
import itertools
import math
import random
from collections.abc import Iterator

from flint import fmpq

from radcorr._rational.fractions.coefficients import Coefficient, Multiplier, accumulate, size
from radcorr._rational.fractions.forms import Basis, Forms
from radcorr._rational.fractions.numerators import Decomposition, FormPowers
from radcorr._rational.fractions.taylor import taylor_series

_SAMPLES = 20


def split(forms: Forms, powers: FormPowers) -> Decomposition:
    """Terms with independent denominators. All `powers` are negative."""
    orders = {form: -power for form, power in powers}
    rank = len(forms.first_basis(list(orders)))
    if rank == len(orders):
        return {powers: {(): fmpq(1)}}
    pieces, count = [], 0
    for vanishing in _vertices(forms, list(orders), rank):
        for leading, coefficient in _separate(forms, {form: orders[form] for form in vanishing}):
            others = {form: order for form, order in orders.items() if form not in vanishing}
            pieces.append((leading, coefficient, others))
            count += math.prod(leading.values()) if others else 1
            forms.budget.hold(count)
    terms: Decomposition = {}
    for leading, coefficient, others in pieces:
        basis, bounds = tuple(leading), tuple(leading.values())
        factors = [(forms.relation(basis, form), order) for form, order in others.items()]
        for shifts, scalar in taylor_series(forms.atoms, factors, bounds):
            key = tuple((f, shift - bound) for f, shift, bound in zip(basis, shifts, bounds, strict=True))
            accumulate(terms, key, coefficient, scalar)
    return terms


def _vertices(forms: Forms, present: list[int], rank: int) -> Iterator[Basis]:
    """The forms that vanish at each vertex."""
    _refuse_if_hopeless(forms, present, rank)
    crowded: list[set[int]] = []
    for basis in forms.bases(present, rank):
        forms.budget.spend(len(crowded) // 10 + _steps_per_basis(present, rank))
        if any(vertex.issuperset(basis) for vertex in crowded):
            continue
        vanishing = tuple(f for f in present if f in basis or forms.relation(basis, f).constant is None)
        if len(vanishing) > rank:
            crowded.append(set(vanishing))
        yield vanishing


def _steps_per_basis(present: list[int], rank: int) -> int:
    return 5 * (len(present) - rank) * (rank + 1)


def _refuse_if_hopeless(forms: Forms, present: list[int], rank: int) -> None:
    """Estimate the number of bases from a sample, rather than count them up to the limit."""
    steps = math.comb(len(present), rank) * _steps_per_basis(present, rank)
    if steps > forms.budget.steps_left:
        draw = random.Random(0)
        hits = sum(len(forms.first_basis(draw.sample(present, rank))) == rank for _ in range(_SAMPLES))
        forms.budget.foresee(steps * (hits - 2) // _SAMPLES)


def _separate(forms: Forms, orders: dict[int, int]) -> Iterator[tuple[dict[int, int], Coefficient]]:
    """The case f = 0: a form that depends on later ones takes over their powers.

    Each step raises the orders lexicographically, so in that order every term is visited once.
    """
    vanishing = tuple(orders)
    start = tuple(orders.values())
    waiting: dict[tuple[int, ...], Coefficient] = {start: {(): fmpq(1)}}
    queue = [start]
    rules: dict[Basis, list[tuple[int, int, Multiplier]]] = {}
    while queue:
        current = heapq.heappop(queue)
        if (coefficient := waiting.pop(current, None)) is None:
            continue
        present = tuple(itertools.compress(vanishing, current))
        if present not in rules:
            rules[present] = _moves(forms, vanishing, present)
        if not rules[present]:
            yield dict(zip(present, filter(None, current), strict=True)), coefficient
        forms.budget.spend(len(rules[present]) * (2 + size(coefficient)))
        for gains, loses, weight in rules[present]:
            moved = list(current)
            moved[gains] += 1
            moved[loses] -= 1
            if (key := tuple(moved)) not in waiting:
                heapq.heappush(queue, key)
            accumulate(waiting, key, coefficient, weight)


def _moves(forms: Forms, vanishing: Basis, present: Basis) -> list[tuple[int, int, Multiplier]]:
    """1 = Σ wⱼ eⱼ/e for the first form e that depends on later ones present, as (place of e, of eⱼ, wⱼ)."""
    for at, form in enumerate(vanishing):
        basis = forms.first_basis([other for other in reversed(present) if other > form])
        if forms.depends(basis, form):
            weights = zip(basis, forms.relation(basis, form).weights, strict=True)
            return [(at, vanishing.index(other), weight) for other, weight in weights if weight]
    return []
