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


class ExactNumber:
    """A field that takes a number above 0 or a decimal string, and gives a Fraction."""

    def __init__(self, default: str) -> None:
        self._default, self._exact_default = default, Fraction(default)

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, constants: object, owner: type) -> Fraction:
        """Constants that were pickled before this one was added have its default."""
        return vars(constants).get(self._name, self._exact_default) if constants else self._default  # type: ignore[return-value]

    def __set__(self, constants: object, given: float | str | Fraction | Decimal) -> None:
        vars(constants)[self._name] = value = as_written(given, self._name)
        if value <= 0:
            raise InputError(f"{self._name} must be above 0, not {given}")


@dataclasses.dataclass(frozen=True)
class Constants:
    """Constants in GeV. Give any of them as a number or a decimal string; each is stored as a Fraction.

    A float stands for its shortest decimal, so `m_mu=0.1056583755` equals the default at any precision.
    """

    inverse_alpha: ExactNumber = ExactNumber("137.035999177")
    m_e: ExactNumber = ExactNumber("0.00051099895069")
    m_mu: ExactNumber = ExactNumber("0.1056583755")
    m_tau: ExactNumber = ExactNumber("1.77693")
    hbarc2: ExactNumber = ExactNumber("389379.3721")  # nb GeV²
    # For g−2, and for the exchange of a Z.
    g_fermi: ExactNumber = ExactNumber("1.16637e-5")  # GeV⁻²
    sin2_theta_w: ExactNumber = ExactNumber("0.22276")
    m_z: ExactNumber = ExactNumber("91.1876")
    m_higgs: ExactNumber = ExactNumber("125.2")
    gamma_z: ExactNumber = ExactNumber("2.4955")
    m_p: ExactNumber = ExactNumber("0.93827208943")
    mu_p: ExactNumber = ExactNumber("2.79284734463")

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
