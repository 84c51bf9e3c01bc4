"""Tensor reduction of any rank: k^μ1 ... k^μ2n → (k²)ⁿ (all pairings by metrics) / (d (d+2) ... (d+2n−2))."""

import functools
import itertools
import math
from collections import Counter
from collections.abc import Callable, Sequence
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
from coding.algebra.slots import projected, slot_order
from coding.errors import InputError, LimitError
from radcorr._reduction.denominators import square_parts
from radcorr._reduction.dimensions import d, require_polynomial, slots_in
from radcorr._reduction.integral import Integral, require_kind

_HIGHEST_RANK = 200
Partners = tuple[tuple[Index | Vector, int], ...]  # slots, and how often each occurs


def reduce_tensors(integral: Integral) -> Integral:
    """Average over the directions of the loop momentum k, so that it remains only as k².

    k^μ1 ... k^μ2n becomes (k²)ⁿ (g^μ1μ2 ... + the other pairings)/(d (d + 2) ... (d + 2n − 2)), and odd
    powers vanish. The factors of d go to the `divisor` of the result.

    Parameters
    ----------
    integral : Integral
        With denominators k² − A, as from `shift`. k and its four-dimensional part may stand in scalar
        products, components, Dirac matrices and Levi-Civita tensors.

    Examples
    --------
    >>> from radcorr import oneloop
    >>> from radcorr.dirac import dot, vectors
    >>> k, p, q = vectors("k p q")
    >>> scalar = oneloop.reduce_tensors(oneloop.Integral(dot(k, p) * dot(k, q), [dot(k, k) - 1], k))
    >>> scalar.numerator, scalar.divisor
    (k.k*p.q, d)
    """
    require_kind(integral, Integral, "reduce_tensors", "an Integral")
    k = integral.loop
    if any(square_parts(denominator, k)[1].parts for denominator, _ in integral.denominators):
        raise InputError("reduce_tensors needs denominators k.k - A; call feynman_parameters and shift first")
    require_polynomial(integral.numerator, k)
    by_pairs = pairings(integral.numerator, k)
    factors = [d + 2 * n for n in range(max(by_pairs, default=0))]
    numerator = add_all(math.prod(factors[n:], start=dot(k, k) ** n) * part for n, part in by_pairs.items())
    return replace(integral, numerator=numerator, divisor=math.prod(factors, start=integral.divisor))


def pairings(expression: Expression, k: Vector) -> dict[int, Expression]:
    """Each k outside k² paired with another by a metric in every way, by the number of pairs."""
    parts: dict[int, list[Expression]] = {}
    paired, used = _pairing(), slots_in(expression)
    for monomial, coefficient in expression.collect(k).items():
        frame, partners = _opened(monomial, k, used)
        if (rank := partners.total()) % 2 == 0:
            parts.setdefault(rank // 2, []).append(frame * paired(_sorted(partners), ()) * coefficient)
    return {pairs: contract(add_all(terms)) for pairs, terms in parts.items()}


def replaced_by_tensor(monomial: Expression, k: Vector, vectors: Sequence[Vector]) -> Expression:
    """The sum of the different ways to replace some k by the vectors, and the others by metrics."""
    frame, partners = _opened(monomial, k, slots_in(monomial))
    return frame * _pairing()(_sorted(partners), _sorted(Counter(vectors)))


def _sorted(slots: Counter) -> Partners:
    return tuple(sorted(slots.items(), key=lambda pair: slot_order(pair[0])))


def _without(slots: Partners, slot: Index | Vector) -> Partners:
    return tuple((Counter(dict(slots)) - Counter([slot])).items())


def _pairing() -> Callable[[Partners, Partners], Expression]:
    @functools.cache
    def paired(partners: Partners, vectors: Partners) -> Expression:
        if not partners:
            return as_expression(1)
        first = partners[0][0]
        rest = _without(partners, first)
        terms = [dot(first, vector) * paired(rest, _without(vectors, vector)) for vector, _ in vectors]
        if sum(count for _, count in rest) > sum(count for _, count in vectors):
            terms += [
                count * dot(first, other) * paired(_without(rest, other), vectors) for other, count in rest
            ]
        return add_all(terms)

    return paired


def _opened(monomial: Expression, k: Vector, used: set[Index | Vector]) -> tuple[Expression, Counter]:
    """The monomial as frame × Π k·partner. In matrices and tensors a new index takes the place of k."""
    taken = {slot.whole.name for slot in used if isinstance(slot, Index)}
    fresh = (Index(name, d) for n in itertools.count(1) if (name := f"link{n}") not in taken)
    number, powers = next(monomial.terms())
    frame = as_expression(number)
    partners: Counter[Index | Vector] = Counter()
    for factor, power in powers:
        own = [slot for slot in getattr(factor, "slots", ()) if getattr(slot, "whole", None) == k]
        if not own or (isinstance(factor, Dot) and own == [k, k]):
            frame *= factor**power
        elif isinstance(factor, Dot | Component) and own == [k]:
            partners[factor.slots[factor.slots[0] == k]] += power
        else:
            for _ in range(min(power, _HIGHEST_RANK + 1)):
                slots = list(factor.slots)
                for at, slot in enumerate(slots):
                    if slot in own:
                        partners[link := next(fresh)] += 1
                        slots[at] = link if slot == k else projected(link, slot.dimension)
                build = epsilon if isinstance(factor, Epsilon) else dot
                frame *= gamma(*slots, line=factor.line) if hasattr(factor, "line") else build(*slots)
    if (rank := partners.total()) > _HIGHEST_RANK:
        raise LimitError(f"a tensor integral of rank {rank}; the limit is {_HIGHEST_RANK}")
    return frame, partners
