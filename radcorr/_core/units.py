"""Quantities with units, and A:B:N ranges of them, as the command line and files write them.

Values are exact Fractions in the unit of a bare number (GeV, GeV² or degrees), so that any number of
digits sees the decimal that was typed, and 180deg is exactly π.
"""

import contextlib
import enum
import functools
import re
import unicodedata
import warnings
from fractions import Fraction
from typing import Any

from coding.errors import InputError, RadcorrWarning
from coding.integers import whole_number
from radcorr._core.constants import FLAVOURS, Constants, as_constants, exact
from radcorr._core.precision import as_fraction, bits_for, mpmath_at
from radcorr._core.ranges import GUARD_DIGITS, Steps, Values

MOST_STEPS = 10**12
PERCENT = ("%", "percent")
_LARGEST = Fraction(10) ** 150  # squares stay inside float64


class Kind(enum.Enum):
    """What a quantity measures. The value is the unit of a bare number."""

    ENERGY = "GeV"
    ENERGY_SQUARED = "GeV^2"
    ANGLE = "deg"
    NUMBER = ""


ENERGY, ENERGY_SQUARED, ANGLE, NUMBER = Kind

_ELECTRONVOLTS = {"ev": -9, "kev": -6, "mev": -3, "gev": 0, "tev": 3}
_ENERGY_SYMBOLS = ("eV", "keV", "MeV", "GeV", "TeV", "me", "mmu", "mtau")
_RADIANS = {"rad": 0, "radian": 0, "radians": 0, "mrad": -3, "urad": -6, "μrad": -6}
_DEGREES = ("deg", "degree", "degrees", "°", "o")  # º, often typed for °, normalises to o
_CHOICES = {
    ENERGY: "use eV, keV, MeV, GeV, TeV, me, mmu or mtau",
    ENERGY_SQUARED: "use GeV^2, MeV^2 or the square of another energy unit",
    ANGLE: "use deg, rad, mrad or urad",
    NUMBER: "it is a pure number",
}
_QUANTITY = re.compile(r"([+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+))(?:[edq]([+-]?[0-9]+))?\s*(.*)", re.I | re.S)
_TO_ASCII = {
    ord("−"): "-",
    **{code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)},
}  # full-width forms
_SQUARE = re.compile(r"\(?(\w+?)(?:/c)?\)?(?:\^|\*\*)?\{?2\}?(?:/c(?:\^|\*\*)?\{?2\}?)?")


@functools.cache
def _degrees_per_radian(digits: int) -> Fraction:
    with mpmath_at(bits_for(digits + GUARD_DIGITS)) as mp:
        return as_fraction(180 / mp.pi, digits + GUARD_DIGITS)


def radians(degrees: Fraction) -> float:
    """The nearest float: 180 gives math.pi, and "5mrad" comes back as 0.005."""
    return float(degrees / _degrees_per_radian(0))


@functools.lru_cache(maxsize=256)
def unit_size(
    unit: str, kind: Kind, name: str, constants: Constants | None = None, digits: int | None = None
) -> Fraction:
    """One `unit`, in the unit of a bare number. Letter case does not matter."""
    spelled = "".join(unicodedata.normalize("NFKC", unit).split())
    if "meV" in spelled and kind in (ENERGY, ENERGY_SQUARED):
        raise InputError(f"{name}: meV could be a slip for MeV; write MeV, or give the value in eV")
    word, power = spelled.lower(), 1
    if not word or (kind is ANGLE and word in _DEGREES):
        return Fraction(1)
    if kind is ANGLE and word in _RADIANS:
        return _degrees_per_radian(digits or 0) * Fraction(10) ** _RADIANS[word]
    if kind is ENERGY_SQUARED and (square := _SQUARE.fullmatch(word)):
        word, power = square[1], 2
    if kind is ENERGY or power == 2:
        if word in _ELECTRONVOLTS:
            return Fraction(10) ** (_ELECTRONVOLTS[word] * power)
        for flavour in FLAVOURS:
            if word in (f"m{flavour}", f"m_{flavour}"):
                return as_constants(constants).mass(flavour) ** power
    raise InputError(f"{name}: unknown unit {unit!r:.40}; {_CHOICES[kind]}")


@functools.lru_cache(maxsize=256)
def is_unit(text: str) -> bool:
    """Whether `text` is a unit of any kind, or a percent sign."""
    if text.lower() in PERCENT:
        return True
    for kind in (ENERGY, ENERGY_SQUARED, ANGLE) if text.strip() and len(text) < 20 else ():
        with contextlib.suppress(InputError):
            return bool(unit_size(text.lower(), kind, ""))
    return False


def has_unit(value: object) -> bool:
    """Whether it is text with a word after its number, as "10 MeV" is and "1e-3" is not."""
    match = _QUANTITY.fullmatch(value.strip().translate(_TO_ASCII)) if isinstance(value, str) else None
    return match is not None and (match[3][:1].isalpha() or match[3][:1] in ("°", "("))


def unit_symbol(unit: str, kind: Kind) -> str:
    """A valid unit as it is printed: "mev^2" gives "MeV²"."""
    size = unit_size(unit, kind, "")
    power = "²" if kind is ENERGY_SQUARED else ""
    symbols = ("deg", "rad", "mrad", "μrad") if kind is ANGLE else _ENERGY_SYMBOLS
    return next(name + power for name in symbols if unit_size(name + power, kind, "") == size)


def split_unit(text: str, name: str) -> tuple[Fraction, str]:
    """The number at the start of `text`, which may be Fortran's 1.0D-3, and the unit after it."""
    match = _QUANTITY.fullmatch(text.strip().translate(_TO_ASCII))
    if not text.strip():
        raise InputError(f"{name} is empty; it must be a number with an optional unit")
    if match is None or len(text) > 4000 or match[3][:1] in tuple("0123456789.,+-"):
        raise InputError(f"{name} must be a finite number with an optional unit, not {text!r:.60}")
    return exact(f"{match[1]}e{match[2]}" if match[2] else match[1], name), match[3]


def quantity(
    value: Any,
    kind: Kind,
    name: str,
    constants: Constants | None = None,
    digits: int | None = None,
    bare_unit: str = "",
) -> Fraction:
    """Text such as "10MeV" or "5 mrad", or a bare number, in GeV, GeV² or degrees.

    `name` is what an error calls it. `bare_unit` replaces the default unit, as a column's heading does.
    """
    if isinstance(value, str | float):
        number, unit = split_unit(str(value), name)
    else:
        number, unit = exact(value, name), ""
    result = number * unit_size(unit or bare_unit, kind, name, constants, digits)
    if result and not 1 / _LARGEST <= abs(result) <= _LARGEST:
        raise InputError(f"{name} must be between 1e-150 and 1e150 in size, not {value!r:.60}")
    return result


def library_value(value: Any, kind: Kind, name: str, constants: Constants | None = None) -> float:
    """A quantity as the library takes it: a float in GeV, GeV² or radians."""
    result = quantity(value, kind, name, constants)
    return radians(result) if kind is ANGLE else float(result)


def constant_value(name: str, value: Any) -> Fraction:
    """The value given for a field of `Constants`; masses take units."""
    return quantity(value, ENERGY if name.startswith(("m_", "gamma_")) else NUMBER, name)


def _steps(text: str, kind: Kind, name: str, constants: Constants | None, digits: int | None) -> Steps:
    fields = [field.strip() for field in text.split(":")]
    log = len(fields) == 4 and fields[3].lower() == "log"
    if len(fields) not in (1, 3) and not log:
        raise InputError(f"{name}: write a range as A:B:N or A:B:N:log, not {text!r:.60}")
    ends = [quantity(field, kind, name, constants, digits) for field in fields[:2]]
    if len(fields) == 1:
        return Steps(ends[0], ends[0])
    if log and ends[0] * ends[1] <= 0:
        raise InputError(f"{name}: the ends of a logarithmic range must be non-zero and of one sign")
    size = whole_number(fields[2], f"{name}: N in A:B:N", 1, MOST_STEPS)
    (a, unit_a), (b, unit_b) = (split_unit(field, name) for field in fields[:2])
    if a and b and bool(unit_a) != bool(unit_b) and [a, b] != ends:
        message = f"{name}: the bare number in {text!r:.60} is taken in {kind.value}; give each end its unit"
        warnings.warn(message, RadcorrWarning, stacklevel=2)
    return Steps(ends[0], ends[1], size, log)


def values(
    text: str, kind: Kind, name: str, constants: Constants | None = None, digits: int | None = None
) -> Values:
    """Read a comma-separated list of quantities and of ranges A:B:N or A:B:N:log."""
    parts = tuple(_steps(part, kind, name, constants, digits) for part in text.split(","))
    units = (split_unit(end, name)[1] for end in text.split(",")[0].split(":")[:2])
    return Values(parts, next(filter(None, units), ""))
