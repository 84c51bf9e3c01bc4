"""Boxes with poles, at μ = 1: D0 = Γ(2 + ε)/r_Γ ∫ d³x (Σ x)^2ε (F − i0)^(−2 − ε).

The parameters of the massless lines are integrated exactly. What is left is expanded in ε, except next
to a corner where it diverges; there its leading power is integrated in d dimensions.
"""

from radcorr._formula import functions as real
from radcorr._formula.complex import ZETA2, Complex, choose
from radcorr._formula.functions import where
from radcorr._formula.values import Value
from radcorr._integrals.scalar.edges import (
    Logarithm,
    along,
    dilog_of_one_minus,
    factorised,
    linear,
    log_below,
    quadratic,
    ratio,
    vanishes,
)
from radcorr._integrals.scalar.faces import on_edge
from radcorr._integrals.scalar.loop import Loop, TracedLaurent, first_of, series


def _corner(slope: Value, near_mass: Value, y: Value, far_mass: Value) -> TracedLaurent:
    """Y₀₂ Y₁₃ times the region x₂ → 0, if Y₀₃ = 0. It depends on the lowest power of x₂ in F(x₂, x₃)."""
    per_slope = -log_below(slope)
    massive = series(1.5 * ZETA2, 0, 0.5).times_power(real.log(near_mass) + 2 * per_slope)
    dilogarithm = series(2 * dilog_of_one_minus(linear(slope, y).roots[0]))
    massless = series(ZETA2, 0, 1).times_power(log_below(y) + 2 * per_slope).plus(dilogarithm)
    lightlike = series(double=2).times_power(per_slope)
    on_shell = lightlike.plus(series(-ZETA2 / 2, 0, -0.5).times_power(-real.log(far_mass)))
    return first_of(
        (near_mass > 0, massive), (~vanishes(y), massless), (far_mass > 0, on_shell), otherwise=lightlike
    )


def collinear(loop: Loop) -> TracedLaurent:
    """Lines 0 and 1 are massless, at a lightlike leg, and Y₀₂ Y₁₃ ≠ 0. These are 13 of the 16 boxes.

    With F = x₀ L₀ + x₁ L₁ + Q in x = x₂/x₃, and v = L₀/L₁, the integrand is
    [−1/ε + ln(L₀ L₁/Q) + ln v (1 + v)/(1 − v)]/(L₀ L₁). If Q ≡ 0, ln Q stands for 1/ε + 2 ln(1 + x).
    """
    m2, m3, y = loop.m[2], loop.m[3], loop.y
    empty = vanishes(m2) & vanishes(m3) & vanishes(y(2, 3))
    q = quadratic(where(empty, 1, m3), where(empty, 2, y(2, 3)), where(empty, 1, m2), loop.kallen(2, 3))
    forms = linear(y(0, 3), y(0, 2)), linear(y(1, 3), y(1, 2))
    (first,), (second,) = (form.roots for form in forms)

    def primitive(top: Value, bottom: Value) -> Complex:
        """½ ln² v + 2 Li2(1 − v) at an end, where v is top/bottom or, if one vanishes, x Y₀₂/Y₁₃."""
        (v,) = linear(top, bottom).roots
        logarithm = choose(v.zero | v.infinite, log_below(y(0, 2)) - log_below(y(1, 3)), v.log)
        return logarithm * logarithm * where(v.infinite, -0.5, 0.5) + 2 * dilog_of_one_minus(v)

    finite = along(first, forms, [q]) - along(second, forms, [q])
    finite += primitive(y(0, 2), y(1, 2)) - primitive(y(0, 3), y(1, 3))
    total = series(finite, (first.log - second.log) * where(empty, 2, 1))
    for leg, slope, near, far in ((y(0, 3), y(0, 2), m3, m2), (y(1, 2), y(1, 3), m2, m3)):
        total = total.plus(first_of((vanishes(leg), _corner(slope, near, y(2, 3), far)), otherwise=series()))
    return total.times(1 / (y(0, 2) * y(1, 3) - y(0, 3) * y(1, 2)))


def doubly_soft(loop: Loop) -> TracedLaurent:
    """Lines 0 and 2 are massless, between massive legs on shell: (ln Y₀₂ − 1/ε)/Y₀₂ ∫ dx/F(x₁, x₃)."""
    small, large, gap = factorised(loop.m[1], loop.y(1, 3), loop.m[3], loop.kallen(1, 3))
    return series(log_below(loop.y(0, 2)), -1).times((large.log - small.log) / (gap * loop.y(0, 2)))


def soft(loop: Loop) -> TracedLaurent:
    """Line 0 is massless, and lines 1 and 3 are massive and on shell beside it.

    On the face x₀ = 0, F vanishes at n = e₁ − r e₃, and has one value F₀ wherever F′ = ∂ₙF = 0. So
    d²x/(x₂ F) is the derivative of ln(F/F₀) dln F′, which has no pole.
    """
    m, y = loop.m, loop.y
    r, other, gap = factorised(m[1], y(1, 3), m[3], loop.kallen(1, 3))
    middle = y(1, 2) - r.value * y(2, 3)
    first, last = ratio(middle, gap * r.value, r.below), ratio(middle, gap, r.below)
    at_pole = (m[2] + last.value * (last.value * m[3] - y(2, 3))).re
    finite = along(first, [on_edge(loop, 2, 1)], [Logarithm(at_pole)], balanced=True)
    finite -= along(last, [on_edge(loop, 2, 3)], [Logarithm(at_pole)], balanced=True)
    finite += log_below(at_pole) * r.log + (real.log(m[3]) ** 2 - real.log(m[1]) ** 2) / 4
    width = other.log - r.log
    return series(finite + width * log_below(y(0, 2)), -width / 2).times(1 / (gap * y(0, 2)))
