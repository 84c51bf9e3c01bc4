"""The one check that an argument is a whole number in a range."""

import math
import numbers
from decimal import Decimal
from typing import Any

from coding.errors import InputError

MOST_DIGITS = 5000
_LARGEST = 10**100  # stands for no limit, and keeps "1e999999999" from being written out


def whole_number(given: Any, name: str, lowest: int, highest: int | None = None, *, text: bool = True) -> int:
    """An integer within limits; 1e6 counts as one, and so does "1e6" unless `text` is false."""
    try:
        value: Any = Decimal(given) if text and isinstance(given, str) else given
        is_real = isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool)
        if is_real and lowest <= value <= (_LARGEST if highest is None else highest):
            whole = int(value) if isinstance(value, numbers.Integral) else math.floor(value)
            if whole == value:
                return whole
    except ArithmeticError:  # text that is no number, or a decimal NaN
        pass
    span = f"from {lowest} up" if highest is None else f"from {lowest} to {highest}"
    shown = "a number so large" if isinstance(given, int) and abs(given) > _LARGEST else f"{given!r:.60}"
    raise InputError(f"{name} must be a whole number {span}, not {shown}")


def checked_digits(digits: Any) -> int:
    """What a `digits=` argument means."""
    return whole_number(digits, "digits", 1, MOST_DIGITS, text=False)
