"""A number with many digits as a rational sum of products of ln 2, π² and ζ(3), by lattice reduction."""

from typing import Any

import sympy as sp
from flint import arb, fmpz_mat

DIGITS = 60
_SPARE_DIGITS = 15  # a relation must hold to so many more digits than its integers could fit by chance


def _up_to_weight_three(log2: Any, pi: Any, zeta3: Any) -> list[Any]:
    return [log2**0, log2, log2**2, pi**2, log2**3, pi**2 * log2, zeta3]


def recognised(value: arb) -> sp.Expr:
    """`value` must be right to `DIGITS` decimals, and FLINT's precision above that."""
    numbers = [value, *_up_to_weight_three(arb.const_log2(), arb.pi(), arb(3).zeta())]
    rows = [
        [*(int(i == j) for j in range(len(numbers))), (number * 10**DIGITS).mid().floor().unique_fmpz()]
        for i, number in enumerate(numbers)
    ]
    shortest = [int(n) for n in fmpz_mat(rows).lll().tolist()[0]]
    divisor, *weights, _ = shortest
    if not divisor or max(map(abs, shortest)) ** len(numbers) > 10 ** (DIGITS - _SPARE_DIGITS):
        raise ArithmeticError(f"{value.str(20, radius=False)} is no short sum of ln 2, pi^2 and zeta(3)")
    constants = _up_to_weight_three(sp.log(2), sp.pi, sp.zeta(3))
    return sp.Add(
        *(sp.Rational(-n, divisor) * constant for n, constant in zip(weights, constants, strict=True))
    )
