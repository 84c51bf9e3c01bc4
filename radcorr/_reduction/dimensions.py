"""The dimension d, and the guard against sums that were taken in another one."""

from coding.algebra import Epsilon, Expression, Index, Symbol, Vector
from coding.errors import InputError
from coding.terms.codes import DIMENSIONS

d = Symbol("d")
_OTHER_NAMES = ("n", "D", "dim")  # a trace leaves no index that would tell them from any other symbol


def refuse_other_dimensions(numerator: Expression, loop: Vector, lowest_degree: int = 0) -> None:
    """A sum over 4 or n values differs from one over d by O(ε), which a pole turns into a rational term.

    The sum cannot be mended here, since the engine has already set γ^μ γ_μ to 4 or n in some terms. It is
    harmless, and passes, if every term is below `lowest_degree` in the loop momentum.
    """
    cause = _other_dimension(numerator)
    if cause and any(loop_degree(monomial, loop) >= lowest_degree for monomial in numerator.collect(loop)):
        raise InputError(
            f"{cause}, so the rational term of the integral would be lost; "
            "give summed indices the dimension d, as in indices('mu', Symbol('d'))"
        )


def _other_dimension(numerator: Expression) -> str | None:
    factors = numerator.factors()
    for factor in factors:
        if isinstance(factor, Symbol) and factor.name in _OTHER_NAMES and -factor.code in DIMENSIONS:
            return f"the numerator holds {factor}, which is the dimension of an index"
    slots = dict.fromkeys(slot for factor in factors for slot in getattr(factor, "slots", ()))
    for index in slots:
        if isinstance(index, Index) and index.whole.dimension != d and _is_summed(index, numerator):
            return f"the summed index {index} has the dimension {index.dimension}"
    return None


def _is_summed(index: Index, numerator: Expression) -> bool:
    """A sum with the Levi-Civita tensor does not count: that has four dimensions in any case."""
    return any(
        sum(factor.slots.count(index) for factor in monomial.factors() if not isinstance(factor, Epsilon)) > 1
        for monomial in numerator.collect(index)
    )


def loop_degree(monomial: Expression, loop: Vector) -> int:
    """How often the loop momentum, or a part of it, stands in a product."""
    return sum(
        power * sum(getattr(slot, "whole", None) == loop for slot in getattr(factor, "slots", ()))
        for factor, power in next(monomial.terms())[1]
    )
