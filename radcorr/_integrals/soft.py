"""Soft-photon integrals over |k| < Δ in one frame, for a photon of mass λ.

(1/4π) ∫ d³k/k⁰ p·p′/(p·k p′·k) = χ coth χ ln(2Δ/λ) − coth χ ∫₀^χ dy ρ coth ρ, where y runs along the
straight line in velocity space from one lepton to the other, and ρ(y) is the rapidity in that frame.
"""

from radcorr._formula.functions import accurate, coth_integral, log, rarely, sqrt, where
from radcorr._formula.values import EPSILON, ONE, Value
from radcorr._kinematics.pairs import NEGLIGIBLE, Rapidity


def self_term(lepton: Rapidity | None) -> Value:
    """ρ coth ρ: the finite part for a lepton with itself. None is a lepton at rest."""
    return ONE if lepton is None else lepton.times_coth


def collinear_term(between: Rapidity, *moving: Rapidity) -> Value:
    """The finite part for leptons back to back, or for one of them at rest."""
    return sum(coth_integral(lepton.value) for lepton in moving) / between.sinh * between.cosh


def _simpson(between: Rapidity, first: Rapidity, second: Rapidity) -> Value:
    """The integrand is smooth, so Simpson's rule is exact to χ⁴/2880."""
    half_cosh = sqrt(1 + between.cosh_minus_one / 2)
    half_excess = between.cosh_minus_one / (2 * (1 + half_cosh))
    excess = abs((first.cosh_minus_one + second.cosh_minus_one) / 2 - half_excess) / half_cosh
    # ρ coth ρ is smooth in cosh ρ, so an absolute error of a roundoff does no harm.
    middle = Rapidity(accurate(excess + NEGLIGIBLE, positive=True))
    return between.times_coth * (first.times_coth + 4 * middle.times_coth + second.times_coth) / 6


def _antiderivative(rho: Value, shift: Value) -> Value:
    return (rho**2 - shift**2) / 4 + coth_integral((shift - rho) / 2) + coth_integral((shift + rho) / 2)


def pair_term(between: Rapidity, first: Rapidity, second: Rapidity) -> Value:
    """The finite part for any two leptons, by 't Hooft and Veltman's lightlike vector e^χ u − u′."""
    swap = first.cosh_minus_one < second.cosh_minus_one  # with u the faster, that vector's energy is a sum
    fast, slow = where(swap, second.value, first.value), where(swap, first.value, second.value)
    growth = between.exp_minus_one
    energy = growth * where(swap, second.cosh, first.cosh)
    if first != second:
        # The difference may lose 1/χ, but the integral feels only χ times that.
        energy = energy + accurate(abs(first.cosh_minus_one - second.cosh_minus_one))
    shift = log(growth * (2 + growth) / (2 * energy))
    integral = _antiderivative(slow, shift) - _antiderivative(fast, shift - between.value)
    close = between.value**4 < 10_000 * EPSILON  # the closed form loses 1/χ
    return rarely(close, _simpson(between, first, second), integral / between.sinh * between.cosh)
