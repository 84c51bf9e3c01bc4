"""Checks of arguments, from Python or from a card."""

import difflib
import math
import numbers
from collections.abc import Collection, Mapping
from decimal import Decimal
from typing import Any

from coding.errors import InputError
from radcorr._core import units
from radcorr._core.constants import Constants

_REAL: Any = (numbers.Real, Decimal)
_SECONDS = {"": 1, "s": 1, "min": 60, "h": 3600}


def known_key(key: Any, choices: Collection[str], what: str) -> str:
    """`key` itself, or an error that suggests the nearest of `choices`."""
    if key in choices:
        return key
    nearest = difflib.get_close_matches(str(key)[:60].lower(), choices, n=1, cutoff=0.5)
    advice = f"did you mean {nearest[0]!r}?" if nearest else f"choose from {', '.join(choices)}"
    raise InputError(f"unknown {what} {key!r:.60}; {advice}")


def table(given: Any, choices: Collection[str], name: str) -> dict[str, Any]:
    """A mapping whose keys are all among `choices`."""
    if not isinstance(given, Mapping):
        raise InputError(f"{name} must be a table with the keys {', '.join(choices)}, not {given!r:.60}")
    return {known_key(key, choices, f"key in {name}:"): value for key, value in given.items()}


def number(given: Any, kind: units.Kind, name: str, constants: Constants | None = None) -> float:
    """A number, which is in GeV or radians, or text with a unit."""
    if isinstance(given, str):
        return units.library_value(given, kind, name, constants)
    if isinstance(given, bool) or not isinstance(given, _REAL) or not -1e150 < given < 1e150:
        raise InputError(f"{name} must be a finite number, not {given!r:.60}")
    return float(given)


def number_or_share(given: Any, kind: units.Kind, name: str, constants: Constants, whole: float) -> float:
    """A `number`, or a percentage of `whole`."""
    if isinstance(given, str):
        value, unit = units.split_unit(given, name)
        if unit.lower() in units.PERCENT:
            return float(units.quantity(value, units.NUMBER, name)) / 100 * whole
    return number(given, kind, name, constants)


def switch(given: Any, name: str) -> bool:
    if not isinstance(given, bool):
        raise InputError(f"{name} must be true or false, not {given!r:.60}")
    return given


def fraction(given: Any, name: str, lowest: float) -> float:
    value = number(given, units.NUMBER, name)
    if not lowest <= value <= 1:
        raise InputError(f"{name} must be from {lowest:g} to 1, not {given!r:.60}")
    return value


def seconds(given: Any) -> float:
    """A time limit: a number of seconds, or text such as "5 min"."""
    if given == math.inf:
        return math.inf
    value, unit = units.split_unit(given, "time_limit") if isinstance(given, str) else (given, "")
    value = number(value, units.NUMBER, "time_limit")
    if value <= 0 or unit.lower() not in _SECONDS:
        raise InputError(f"time_limit must be above 0, in s, min or h, not {given!r:.60}")
    return value * _SECONDS[unit.lower()]
