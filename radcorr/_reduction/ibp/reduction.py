"""`reduce_by_parts`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from coding.algebra import Expression
from coding.algebra.expression import Scalar
from coding.errors import InputError
from coding.limits import MAX_TERMS, Budget
from radcorr._reduction.ibp.family import FamilyIntegral
from radcorr._reduction.ibp.laporta import Laporta
from radcorr._reduction.linear import sum_by_key

Combination = dict[FamilyIntegral, Expression]


@dataclass(frozen=True)
class ReductionTable:
    """What `reduce_by_parts` returns.

    Attributes
    ----------
    rules : dict
        For each integral, its master integrals with their coefficients. One that is zero has none.
    masters : tuple of FamilyIntegral
        All that occur in the rules, those with the fewest denominators first.

    Examples
    --------
    >>> from radcorr.dirac import dot, symbols, vectors
    >>> from radcorr.oneloop import Family, reduce_by_parts
    >>> (k,), (m,) = vectors("k"), symbols("m")
    >>> tadpole = Family([dot(k, k) - m**2], [k])
    >>> terms = tadpole.integrals(dot(k, k), [2])
    >>> reduce_by_parts(terms).apply(terms)
    {I(1): 1/2*d}
    """

    rules: dict[FamilyIntegral, Combination]
    masters: tuple[FamilyIntegral, ...]

    def apply(self, terms: Mapping[FamilyIntegral, Scalar]) -> Combination:
        """Σ coefficient × integral, as such a sum over the masters."""
        if unknown := [integral for integral in terms if integral not in self.rules]:
            raise InputError(f"{unknown[0]!r:.60} is not among the integrals that were reduced")
        totals = sum_by_key(
            (master, w * c) for one, c in terms.items() for master, w in self.rules[one].items()
        )
        return {master: totals[master] for master in self.masters if master in totals}


def reduce_by_parts(integrals: Iterable[FamilyIntegral], *, max_terms: int = MAX_TERMS) -> ReductionTable:
    """Write integrals through a few master integrals, with coefficients exact in d and in the kinematics.

    The identities are 0 = ∫ dᵈk ∂/∂k^μ (v^μ / ∏ Dⱼ^aⱼ), for each loop momentum k and each momentum v. They
    are solved by Laporta's method. Integrals without a scale are zero. Masters that differ only by a change
    of variables are merged, also between families.

    Parameters
    ----------
    integrals
        From one or several `Family` objects. The result of `Family.integrals` will do.
    max_terms
        A job that writes more equations than this, or takes a hundred times as many steps to solve them,
        raises `LimitError`.

    Examples
    --------
    The massless kite, with p² = −1, is a product of two bubbles and a sunrise:

    >>> from radcorr.dirac import dot, vectors
    >>> from radcorr.oneloop import Family, reduce_by_parts
    >>> k, l, p = vectors("k l p")
    >>> family = Family([dot(q, q) for q in (k, l, k + p, l + p, k - l)], [k, l], {dot(p, p): -1})
    >>> kite = family(1, 1, 1, 1, 1)
    >>> reduce_by_parts([kite]).rules[kite]
    {I(1, 0, 0, 1, 1): (18*d^2 - 108*d + 160)/(d - 4)^2, I(1, 1, 1, 1, 0): (2*d - 6)/(d - 4)}
    """
    budget = Budget(max_terms)
    wanted = list(integrals) if isinstance(integrals, Iterable) else [integrals]
    if not all(isinstance(integral, FamilyIntegral) for integral in wanted):
        raise InputError("give the integrals as a list, such as [family(1, 1), family(2, 1)]")
    solved = Laporta(wanted, budget)
    rules = {one: {master: c.expression() for master, c in solved.reduced(one).items()} for one in wanted}
    masters = {master for rule in rules.values() for master in rule}
    return ReductionTable(rules, tuple(sorted(masters, key=lambda master: solved.unknown_of(master) or 0)))
