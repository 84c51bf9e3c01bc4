"""The measures of a loop integral in d = 4 − 2ε dimensions, and the factors between them.

                                    each loop                       each line
    feynman.LoopIntegral            dᵈk/(iπ^(d/2))                  1/(m² − q²)
    A0 to D0                        dᵈk/(iπ^(d/2) r_Γ)              1/(q² − m²)
    the master integrals of g−2     dᵈk/(iπ^(d/2) Γ(1 + ε))         1/(q² − m²)
    oneloop.Integral, Amplitude     dᵈk/(2π)ᵈ                       1/(q² − m²)

The first is the one that Feynman parameters give. The last is i/(4π)^(d/2) times the first. Its results keep
the i, and are in units of (4π)^ε r_Γ/16π² or (4π)^ε Γ(1 + ε)/16π², which differ from the order ε² on.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import TYPE_CHECKING

from coding.algebra import I

if TYPE_CHECKING:
    import sympy

WICK_ROTATION = I  # the phase of dᵈk/(2π)ᵈ
ALPHA_OVER_PI = Fraction(1, 4)  # e²/16π² in units of α/π, since e² = 4πα


def sign_of_lines(powers: Iterable[int]) -> int:
    """Between ∏ 1/(m² − q²)^power and ∏ 1/(q² − m²)^power."""
    return -1 if sum(powers) % 2 else 1


def loop_factor(dimension: "sympy.Expr | int") -> "sympy.Expr":
    """The size of dᵈk/(2π)ᵈ, which is 1/16π² in four dimensions."""
    import sympy

    return (4 * sympy.pi) ** (-sympy.S.Half * dimension)


def r_gamma(eps: "sympy.Symbol") -> "sympy.Expr":
    """From the measure of A0 to D0 to that of `feynman.LoopIntegral`."""
    from sympy import gamma

    return gamma(1 - eps) ** 2 * gamma(1 + eps) / gamma(1 - 2 * eps)


def master_factor(powers: Iterable[int], loops: int, eps: "sympy.Symbol") -> "sympy.Expr":
    """From a `feynman.LoopIntegral` to the master integral of g−2 with the same lines."""
    from sympy import gamma

    return sign_of_lines(powers) / gamma(1 + eps) ** loops
