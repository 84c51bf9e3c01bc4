"""The physical constants, kept as exact decimals so that any number of digits sees the same values."""

import dataclasses
import numbers
from decimal import Decimal
from fractions import Fraction
from typing import Any

from coding.errors import InputError
from radcorr._core.precision import as_fraction

FLAVOURS = ("e", "mu", "tau")
_LARGEST_EXPONENT = 400


def exact(value: Any, name: str, digits: int = 16) -> Fraction:
    """The exact value of a decimal string or of a Python, NumPy or mpmath number; π to `digits`."""
    try:
        if isinstance(value, bool):
            raise TypeError
        if isinstance(value, numbers.Rational):
            return Fraction(int(value.numerator), int(value.denominator))
        if isinstance(value, str | Decimal):
            decimal = Decimal(value)
            if abs(decimal.adjusted()) > _LARGEST_EXPONENT:
                raise ValueError
            return Fraction(decimal)
        if isinstance(value, float) or type(value).__module__ == "numpy":
            return Fraction(*value.as_integer_ratio())
        return as_fraction(value, digits + 30, 4 * _LARGEST_EXPONENT)
    except (ArithmeticError, AttributeError, TypeError, ValueError):
        raise InputError(f"{name} must be a finite real number, not {value!r:.60}") from None


def as_written(value: Any, name: str) -> Fraction:
    """As `exact`, but a float stands for its shortest decimal."""
    return exact(str(value) if isinstance(value, float) else value, name)


@dataclasses.dataclass(frozen=True)
class Constants:
    """Constants in GeV. Give any of them as a number or a decimal string; each is stored as a Fraction.

    A float stands for its shortest decimal, so `m_mu=0.1056583755` equals the default at any precision.
    """

    inverse_alpha: Any = "137.035999177"
    m_e: Any = "0.00051099895069"
    m_mu: Any = "0.1056583755"
    m_tau: Any = "1.77693"
    hbarc2: Any = "389379.3721"  # nb GeV²
    # For g−2, and for the exchange of a Z.
    g_fermi: Any = "1.16637e-5"  # GeV⁻²
    sin2_theta_w: Any = "0.22276"
    m_z: Any = "91.1876"
    m_higgs: Any = "125.2"
    # Constants that were pickled without these read them here, so they are Fractions already.
    gamma_z: Any = Fraction("2.4955")
    m_p: Any = Fraction("0.93827208943")
    mu_p: Any = Fraction("2.79284734463")

    def __post_init__(self) -> None:
        for field in dataclasses.fields(self):
            given = getattr(self, field.name)
            value = as_written(given, field.name)
            if value <= 0:
                raise InputError(f"{field.name} must be above 0, not {given}")
            object.__setattr__(self, field.name, value)

    @property
    def alpha(self) -> Fraction:
        return 1 / self.inverse_alpha

    def mass(self, flavour: str) -> Fraction:
        """The mass of "e", "mu", "tau", "p" or "gamma"."""
        return Fraction(0) if flavour == "gamma" else getattr(self, f"m_{flavour}")

    def as_floats(self) -> dict[str, float]:
        return {field.name: float(getattr(self, field.name)) for field in dataclasses.fields(self)}


def as_constants(given: Constants | dict[str, Any] | None) -> Constants:
    """What a `constants=` argument means: the defaults, a `Constants`, or a mapping of overrides."""
    if isinstance(given, Constants):
        return given
    names = [field.name for field in dataclasses.fields(Constants)]
    if not isinstance(given, dict | None):
        raise InputError(f"constants must be a radcorr.Constants or a dict, not {given!r:.60}")
    for name in given or {}:
        if name not in names:
            raise InputError(f"unknown constant {name!r:.60}; choose from {', '.join(names)}")
    return Constants(**(given or {}))
