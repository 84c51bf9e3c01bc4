"""The forms that a result in ε takes. Nothing here loads the engine or SymPy."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Generic, NamedTuple, TypeVar

if TYPE_CHECKING:
    import sympy

EPSILON = "eps"  # as results print it
Part = TypeVar("Part")


class Laurent(NamedTuple, Generic[Part]):
    """finite + single/ε + double/ε², in d = 4 − 2ε dimensions.

    Each is a complex number or an array of them, or from `LoopSum.expand` a formula.
    """

    finite: Part
    single: Part
    double: Part


def power_series(coefficients: Mapping[int, "sympy.Expr"], eps: "sympy.Symbol") -> "sympy.Expr":
    """Σ coefficients[n] εⁿ."""
    import sympy

    return sympy.Add(*(coefficient * eps**n for n, coefficient in coefficients.items()))
