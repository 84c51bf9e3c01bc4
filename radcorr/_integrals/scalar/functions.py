"""The scalar integrals for users: check the arguments, broadcast, and redo what float64 cannot deliver."""

import functools
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from coding.errors import InputError
from coding.integers import checked_digits
from radcorr._core.arrays import broadcast
from radcorr._core.constants import exact
from radcorr._reduction.laurent import Laurent

Square = ArrayLike | Fraction | Decimal
_POINTS_PER_BLOCK = 1 << 15  # the arrays of a block stay in the processor's cache
_REDONE_DIGITS = 14


def _array(given: Square, name: str, digits: int | None) -> Any:
    """Fractions with `digits`, and floats without."""
    try:
        array = np.asarray(given, dtype=object if digits else None)
    except ValueError:
        raise InputError(f"{name} must be a real number or an array of them, not {given!r:.60}") from None
    if digits or array.dtype.kind not in "iuf":
        array = np.asarray(np.frompyfunc(lambda one: exact(one, name), 1, 1)(array), dtype=object)
    if not digits:
        if array.dtype == object and any(x and not 1e-307 < abs(x) < 1e308 for x in array.flat):
            raise InputError(f"{name} is beyond the range of float64; use digits")
        array = array.astype(np.float64, copy=False)
        if not np.isfinite(array).all():
            raise InputError(f"{name} must be a finite real number, not {array[~np.isfinite(array)][0]}")
    if name == "mu2" and (array <= 0).any():
        raise InputError(f"mu2 is the square of the scale and must be above 0, not {array.min()}")
    if name.startswith("m") and (array < 0).any():
        raise InputError(f"{name} is the square of a mass and cannot be negative, as {array.min()} is")
    return array


def _evaluate(name: str, given: Mapping[str, Square], digits: int | None) -> Laurent:
    from radcorr._integrals.scalar.compiled import in_float64
    from radcorr._integrals.scalar.precise import at_digits

    digits = None if digits is None else checked_digits(digits)
    arrays = broadcast({key: _array(value, key, digits) for key, value in given.items()})
    shape, columns = arrays[0].shape, [array.reshape(-1) for array in arrays]
    result = np.zeros((3, arrays[0].size), object if digits else np.complex128)

    @functools.cache
    def precisely(*point: Any) -> list[Any]:
        return at_digits(name, [Fraction(x) for x in point], digits or _REDONE_DIGITS)

    for start in range(0, result.shape[1], _POINTS_PER_BLOCK):
        block = slice(start, start + _POINTS_PER_BLOCK)
        table = np.array([column[block] for column in columns])
        for point in range(table.shape[1]) if digits else in_float64(name, table, result[:, block]):
            result[:, start + point] = precisely(*table[:, point].tolist())
    if not digits and not np.isfinite(result).all():
        raise InputError(f"{name} is too large for float64 at these arguments; use digits")
    return Laurent(*(part.reshape(shape)[()] for part in result))


def A0(m0: Square, mu2: Square = 1, digits: int | None = None) -> Laurent:
    """The tadpole, A0 = m0 [1/ε + 1 − ln(m0/μ²)].

    Parameters
    ----------
    m0
        The square of the mass.
    mu2, digits
        As for `C0`, which also gives the measure.

    Examples
    --------
    >>> from radcorr.oneloop import A0
    >>> print(A0(2, mu2=2).finite)
    (2+0j)
    """
    return _evaluate("A0", {"m0": m0, "mu2": mu2}, digits)


def B0(p2: Square, m0: Square, m1: Square, mu2: Square = 1, digits: int | None = None) -> Laurent:
    """The bubble, B0 = 1/ε − ∫₀¹ dx ln{[(1 − x) m0 + x m1 − x(1 − x) p2 − i0]/μ²}.

    B0(0, 0, 0) is 0: its ultraviolet and infrared poles cancel.

    Parameters
    ----------
    p2
        The square of the momentum.
    m0, m1
        The squares of the masses.
    mu2, digits
        As for `C0`, which also gives the measure.

    Examples
    --------
    >>> from radcorr.oneloop import B0
    >>> print(f"{B0(1, 0, 0).finite:.6f}")
    2.000000+3.141593j
    """
    return _evaluate("B0", {"p2": p2, "m0": m0, "m1": m1, "mu2": mu2}, digits)


def DB0(p2: Square, m0: Square, m1: Square, mu2: Square = 1, digits: int | None = None) -> Laurent:
    """The derivative ∂B0/∂p2. DB0(m, 0, m) = −[1/ε + 2 − ln(m/μ²)]/2m has a soft pole.

    Parameters
    ----------
    p2, m0, m1, mu2, digits
        As for `B0`.

    Examples
    --------
    >>> from radcorr.oneloop import DB0
    >>> finite, single, double = DB0(1, 0, 1)
    >>> print(finite.real, single.real)
    -1.0 -0.5
    """
    return _evaluate("DB0", {"p2": p2, "m0": m0, "m1": m1, "mu2": mu2}, digits)


def C0(
    p1: Square,
    p2: Square,
    p12: Square,
    m0: Square,
    m1: Square,
    m2: Square,
    mu2: Square = 1,
    digits: int | None = None,
) -> Laurent:
    """The triangle, ∫ 1/{(k² − m0)((k + q1)² − m1)((k + q1 + q2)² − m2)}, with + i0 in each factor.

    The measure is μ^2ε dᵈk/(iπ^(d/2) r_Γ), with r_Γ = Γ²(1 − ε) Γ(1 + ε)/Γ(1 − 2ε). All arguments
    broadcast. A pole needs its masses to be exactly 0 and its legs to be exactly on shell.

    Parameters
    ----------
    p1, p2, p12
        q1², q2² and (q1 + q2)²: any real numbers.
    m0, m1, m2
        The squares of the masses, 0 or above.
    mu2
        The square of the scale μ.
    digits
        Return mpmath numbers, right to this many digits of the largest coefficient. Decimal strings and
        Fractions are then exact. Without it the results are complex128, right to 1e-10 of the largest.

    Returns
    -------
    Laurent
        The coefficients of 1, 1/ε and 1/ε².

    Raises
    ------
    InputError
        At a point where the integral is infinite, such as the Coulomb pole C0(m, m, 4m, m, 0, m).

    Examples
    --------
    >>> from radcorr.oneloop import C0
    >>> print(f"{C0(0, 0, 4, 1, 1, 1).finite.real:.9f}")  # −π²/8
    -1.233700550
    """
    return _evaluate("C0", {"p1": p1, "p2": p2, "p12": p12, "m0": m0, "m1": m1, "m2": m2, "mu2": mu2}, digits)


def D0(
    p1: Square,
    p2: Square,
    p3: Square,
    p4: Square,
    p12: Square,
    p23: Square,
    m0: Square,
    m1: Square,
    m2: Square,
    m3: Square,
    mu2: Square = 1,
    digits: int | None = None,
) -> Laurent:
    """The box: `C0` with the fourth denominator (k + q1 + q2 + q3)² − m3 + i0.

    Parameters
    ----------
    p1, p2, p3, p4
        q1², q2², q3² and (q1 + q2 + q3)².
    p12, p23
        (q1 + q2)² and (q2 + q3)², that is s and t.
    m0, m1, m2, m3
        The squares of the masses, 0 or above.
    mu2, digits
        As for `C0`.

    Examples
    --------
    >>> from radcorr.oneloop import D0
    >>> finite, single, double = D0(0, 0, 0, 0, -1, -1, 0, 0, 0, 0)
    >>> print(f"{finite.real:.6f} {double.real:.6f}")  # −π² and 4/st
    -9.869604 4.000000
    """
    invariants = {"p1": p1, "p2": p2, "p3": p3, "p4": p4, "p12": p12, "p23": p23}
    return _evaluate("D0", invariants | {"m0": m0, "m1": m1, "m2": m2, "m3": m3, "mu2": mu2}, digits)
