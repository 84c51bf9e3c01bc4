"""The dimension d, and the guards of a numerator: it is a polynomial, with no sum in another dimension."""

import warnings

from coding.algebra import Epsilon, Expression, Index, Symbol, Vector
from coding.algebra.listing import tabulate
from coding.errors import InputError, RadcorrWarning

d = Symbol("d")
_OTHER_NAMES = ("n", "D", "dim")  # a trace leaves no index that would tell them from any other symbol


def refuse_other_dimensions(
    numerator: Expression, loop: Vector, lowest_degree: int = 0, *, names_only_warn: bool = False
) -> None:
    """A sum over 4 or n values differs from one over d by O(ε), which a pole turns into a rational term.

    The sum cannot be mended here, since the engine has already set γ^μ γ_μ to 4 or n in some terms. It is
    harmless, and passes, if every term is below `lowest_degree` in the loop momentum. A symbol such as n may
    also be a coupling, so with `names_only_warn` it passes with a warning.
    """
    factors = numerator.factors()
    slots = dict.fromkeys(slot for factor in factors for slot in getattr(factor, "slots", ()))
    others = (index for index in slots if isinstance(index, Index) and index.whole.dimension != d)
    summed = next((index for index in others if _is_summed(index, numerator)), None)
    names = [factor for factor in factors if isinstance(factor, Symbol) and factor.name in _OTHER_NAMES]
    if not (summed or names) or all(loop_degree(x, loop) < lowest_degree for x in numerator.collect(loop)):
        return
    loss = (
        "the rational term of the integral would be lost; "
        "give summed indices the dimension d, as in indices('mu', Symbol('d'))"
    )
    if summed:
        raise InputError(f"the summed index {summed} has the dimension {summed.dimension}, so {loss}")
    message = f"if the symbol {names[0]} is a dimension, {loss}, or else rename it"
    if not names_only_warn:
        raise InputError(message)
    warnings.warn(message, RadcorrWarning, stacklevel=3)


def _is_summed(index: Index, numerator: Expression) -> bool:
    """A sum with the Levi-Civita tensor does not count: that has four dimensions in any case."""
    return any(
        sum(factor.slots.count(index) for factor in monomial.factors() if not isinstance(factor, Epsilon)) > 1
        for monomial in numerator.collect(index)
    )


def require_polynomial(expression: Expression, k: Vector) -> None:
    for factor, power in tabulate(expression).powers:
        if power < 0 and not isinstance(factor, Symbol) and any(v.whole == k for v in slots_in(factor)):
            raise InputError(f"a term is divided by {factor}, where a polynomial in {k} is needed")


def slots_in(expression: Expression) -> set[Index | Vector]:
    """Its indices and vectors, also those in the sums that divide."""
    slots = {slot for factor in expression.factors() for slot in getattr(factor, "slots", ())}
    return {slot for slot in slots if isinstance(slot, Index | Vector)}


def loop_degree(monomial: Expression, loop: Vector) -> int:
    """How often the loop momentum, or a part of it, stands in a product."""
    return sum(
        power * sum(getattr(slot, "whole", None) == loop for slot in getattr(factor, "slots", ()))
        for factor, power in next(monomial.terms())[1]
    )
