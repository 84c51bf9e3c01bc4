"""Tensor reduction of any rank: k^μ1 ... k^μ2n → (k²)ⁿ (all pairings by metrics) / (d (d+2) ... (d+2n−2))."""

import functools
import itertools
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from coding.algebra import (
    Component,
    Dot,
    Epsilon,
    Expression,
    Index,
    Vector,
    add_all,
    as_expression,
    contract,
    dot,
    epsilon,
    gamma,
)
from coding.algebra.slots import slot_order
from coding.errors import InputError, LimitError
from radcorr._reduction.integral import Integral, checked, d, square_parts

_HIGHEST_RANK = 200
Partners = tuple[tuple[Index | Vector, int], ...]


def reduce_tensors(integral: Integral) -> Integral:
    """Average over the directions of the loop momentum k, so that it remains only as k².

    k may stand in scalar products, components, Dirac matrices and Levi-Civita tensors.
    """
    checked(integral, Integral, "reduce_tensors", "an Integral")
    k = integral.loop
    if any(square_parts(denominator, k)[1].parts for denominator, _ in integral.denominators):
        raise InputError("reduce_tensors needs denominators k.k - A; call feynman_parameters and shift first")
    by_pairs = pairings(integral.numerator, k)
    factors = [d + 2 * n for n in range(max(by_pairs, default=0))]
    numerator = add_all(math.prod(factors[n:], start=dot(k, k) ** n) * part for n, part in by_pairs.items())
    return replace(integral, numerator=numerator, divisor=math.prod(factors, start=integral.divisor))


def pairings(expression: Expression, k: Vector) -> dict[int, Expression]:
    """Each k outside k² paired with another by a metric in every way, by the number of pairs."""

    @functools.cache
    def paired(partners: Partners) -> Expression:
        if not partners:
            return as_expression(1)
        first = partners[0][0]
        rest = Counter(dict(partners)) - Counter([first])
        return add_all(
            count * dot(first, second) * paired(tuple((rest - Counter([second])).items()))
            for second, count in rest.items()
        )

    taken = {slot.name for factor in expression.factors() for slot in getattr(factor, "slots", ())}
    parts: dict[int, list[Expression]] = {}
    for monomial, coefficient in expression.collect(k).items():
        fresh = (Index(name, d) for n in itertools.count(1) if (name := f"link{n}") not in taken)
        frame, partners = _opened(monomial, k, fresh)
        if (rank := partners.total()) > _HIGHEST_RANK:
            raise LimitError(f"a tensor integral of rank {rank}; the limit is {_HIGHEST_RANK}")
        if rank % 2 == 0:
            ordered = tuple(sorted(partners.items(), key=lambda pair: slot_order(pair[0])))
            parts.setdefault(rank // 2, []).append(frame * paired(ordered) * coefficient)
    return {pairs: contract(add_all(terms)) for pairs, terms in parts.items()}


def _opened(monomial: Expression, k: Vector, fresh: Iterator[Index]) -> tuple[Expression, Counter]:
    """The monomial as frame × Π k·partner. In matrices and tensors a new index takes the place of k."""
    number, powers = next(monomial.terms())
    frame = as_expression(number)
    partners: Counter[Index | Vector] = Counter()
    for factor, power in powers:
        if power < 0:
            raise InputError(f"the numerator is divided by {factor}; it must be a polynomial in {k}")
        if isinstance(factor, Dot | Component):
            if others := [slot for slot in factor.slots if slot != k]:
                partners[others[0]] += power
            else:
                frame *= factor**power
            continue
        for _ in range(power):
            slots = [next(fresh) if slot == k else slot for slot in factor.slots]
            partners.update(new for new, old in zip(slots, factor.slots, strict=True) if old == k)
            frame *= epsilon(*slots) if isinstance(factor, Epsilon) else gamma(*slots, line=factor.line)
    return frame, partners
