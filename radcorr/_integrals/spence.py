"""Spence's function for users: Li2(z) for any real or complex argument."""

import math
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from coding.errors import InputError
from coding.integers import checked_digits
from radcorr._core.constants import exact
from radcorr._core.precision import GUARD_BITS, bits_for, exported, mpmath_at

if TYPE_CHECKING:
    from mpmath import mpc, mpf


def spence(
    z: "ArrayLike | Fraction | Decimal | mpf | mpc", *, digits: int | None = None
) -> "float | complex | mpf | mpc | NDArray[Any]":
    """Spence's function, the dilogarithm Li2(z) = −∫₀ᶻ ln(1 − y) dy/y. SciPy's `spence(z)` is Li2(1 − z).

    Parameters
    ----------
    z
        A real or complex number, or an array of them. With `digits` it may be a decimal string.
    digits
        Compute in mpmath, to this many digits. In float64 the relative error is below 5e-15.

    Returns
    -------
    A number, or an array of the shape of `z`. A real argument gives the real part, on the cut z > 1 too.
    A complex argument on the cut takes the side of its signed zero: Li2(2 ± 0j) = π²/4 ± iπ ln 2. An mpmath
    number has no signed zero, and with `digits` lies below the cut.

    Examples
    --------
    >>> import mpmath, radcorr
    >>> radcorr.spence([-1, 0.5, 1]).round(12).tolist()
    [-0.822467033424, 0.582240526465, 1.644934066848]
    >>> mpmath.nstr(radcorr.spence("0.5", digits=30), 30)  # π²/12 − ln²2/2
    '0.58224052646501250590265632016'
    """
    if digits is not None:
        wanted = checked_digits(digits)
        with np.errstate(invalid="ignore"):  # NumPy would report a comparison with NaN
            return np.frompyfunc(lambda one: _in_mpmath(one, wanted), 1, 1)(np.asarray(z, dtype=object))
    from radcorr._integrals.dilogarithm import complex_dilogarithms, real_dilogarithms

    try:
        given = np.asarray(z)
        is_complex = given.dtype.kind == "c" or (given.dtype == object and any(map(_is_complex, given.flat)))
        if given.dtype.kind not in "iufcO":
            raise TypeError
        if given.dtype == object and not all(isinstance(x, numbers.Number) for x in given.flat):
            raise TypeError  # NumPy would read None as NaN
        arguments: Any = given.astype(np.complex128 if is_complex else np.float64, copy=False)
    except (AttributeError, OverflowError, TypeError, ValueError):
        raise InputError(f"spence takes real or complex numbers, not {z!r:.60}") from None
    return (complex_dilogarithms if is_complex else real_dilogarithms)(arguments)[()]


def _is_complex(z: Any) -> bool:
    return isinstance(z, numbers.Complex) and not isinstance(z, numbers.Real)


def _is_infinite_or_nan(x: Any) -> bool:
    if isinstance(x, str | Decimal):
        return str(x).strip().lower().lstrip("+-") in ("inf", "infinity", "nan")
    return isinstance(x, numbers.Real) and (x != x or abs(x) == math.inf)


def _in_mpmath(z: Any, digits: int) -> Any:
    import mpmath

    is_complex = _is_complex(z)
    parts = (z.real, z.imag) if is_complex else (z, 0)
    if any(map(_is_infinite_or_nan, parts)):  # the limit has no digits to add
        return exported(spence(complex(z) if is_complex else float(z)))
    real, imaginary = (exact(part, "z", digits) for part in parts)
    above_cut = is_complex and imaginary == 0 and not isinstance(z, mpmath.mpc) and not np.signbit(z.imag)
    # Enough for a small argument, and for the zero of the real part at z = 12.6 to as many digits as z has.
    bits = max(part.denominator.bit_length() for part in (real, imaginary))
    with mpmath_at(bits_for(digits) + GUARD_BITS + bits) as mp:
        argument = mp.mpc(*(mp.mpf(x.numerator) / x.denominator for x in (real, imaginary)))
        value = mp.mpc(mp.polylog(2, argument if imaginary else argument.real))
    with mpmath_at(bits_for(digits)):
        return exported(+(value.conjugate() if above_cut else value) if is_complex else +value.real)
