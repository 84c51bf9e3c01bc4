"""Spence's function for users: Li2(z) for any real or complex argument."""

import numbers
from typing import Any

import numpy as np

from coding.errors import InputError
from radcorr._core.constants import exact
from radcorr._core.integers import checked_digits


def spence(z: Any, *, digits: int | None = None) -> Any:
    """Li2(z) = −∫₀ᶻ ln(1 − y) dy/y, for a scalar or an array. (SciPy's `spence(z)` is Li2(1 − z).)

    The relative error is below 5e-15. A real argument gives the real part, on the cut z > 1 too. A complex
    argument on the cut takes the side of its signed zero: Li2(2 ± 0j) = π²/4 ± iπ ln 2. With `digits` the
    result is in mpmath numbers, z may be a decimal string, and an mpmath number on the cut lies below it.
    """
    if digits is not None:
        digits = checked_digits(digits)
        return np.frompyfunc(lambda one: _in_mpmath(one, digits), 1, 1)(np.asarray(z, dtype=object))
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


def _in_mpmath(z: Any, digits: int) -> Any:
    import mpmath

    is_complex = _is_complex(z)
    real, imaginary = (exact(part, "z") for part in ((z.real, z.imag) if is_complex else (z, 0)))
    above_cut = is_complex and imaginary == 0 and not isinstance(z, mpmath.mpc) and not np.signbit(z.imag)
    # Enough for a small argument, and for the zero of the real part at z = 12.6 to as many digits as z has.
    bits = max(part.denominator.bit_length() for part in (real, imaginary))
    with mpmath.workprec(int(3.33 * digits) + 40 + bits):
        argument = mpmath.mpc(*(mpmath.mpf(x.numerator) / x.denominator for x in (real, imaginary)))
        value = mpmath.mpc(mpmath.polylog(2, argument if imaginary else argument.real))
    with mpmath.workdps(digits + 3):
        return (value.conjugate() if above_cut else +value) if is_complex else +value.real
