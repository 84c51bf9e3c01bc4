"""Lists of even or logarithmic steps, exact or in float64. `units.values` reads them from text."""

import dataclasses
import math
from fractions import Fraction
from typing import TYPE_CHECKING

from radcorr._core.constants import exact

if TYPE_CHECKING:
    import numpy as np

GUARD_DIGITS = 40  # for the irrational values: logarithmic steps, and radians in degrees


@dataclasses.dataclass(frozen=True)
class Steps:
    """`size` values from `first` to `last`, both included."""

    first: Fraction
    last: Fraction
    size: int = 1
    log: bool = False

    def fraction(self, index: int, digits: int) -> Fraction:
        if index == 0:
            return self.first
        share = Fraction(index, self.size - 1)
        if not self.log or share == 1:
            return self.first + (self.last - self.first) * share
        import mpmath

        with mpmath.workdps(digits + GUARD_DIGITS):
            ratio = mpmath.convert(self.last / self.first) ** mpmath.convert(share)
            return self.first * exact(ratio, "a logarithmic step")

    def floats(self, start: int, stop: int) -> "np.ndarray":
        import numpy as np

        index, gaps = np.arange(start, stop), max(self.size - 1, 1)
        scale = math.lcm(self.first.denominator, self.last.denominator)
        first, last = int(self.first * scale), int(self.last * scale)
        if not self.log and max(abs(first), abs(last), scale) * gaps < 2**53:
            # One rounding only, so that 0.1:0.5:5 holds 0.3 and not 0.30000000000000004.
            return (first * (gaps - index) + last * index) / (scale * gaps)
        a, b = _long_float(self.first), _long_float(self.last)
        share = index.astype(np.longdouble) / gaps
        values = (a * np.exp(np.log(b / a) * share) if self.log else a * (1 - share) + b * share).astype(
            float
        )
        values[index == 0] = float(self.first)
        values[index == gaps] = float(self.last)
        return values


def _long_float(value: Fraction) -> "np.longdouble":
    import numpy as np

    return np.longdouble(float(value)) + float(value - Fraction(float(value)))


@dataclasses.dataclass(frozen=True)
class Values:
    """A list of values and ranges. It is never held in memory, so it may be very long."""

    parts: tuple[Steps, ...]
    unit: str = ""  # as typed with the first value; a plot's axis uses it

    def __len__(self) -> int:
        return sum(part.size for part in self.parts)

    @property
    def log(self) -> bool:
        """Whether it is best drawn on a logarithmic axis."""
        return all(part.log for part in self.parts)

    def _pieces(self, start: int, stop: int | None) -> list[tuple[Steps, int, int]]:
        pieces, offset, stop = [], 0, len(self) if stop is None else stop
        for part in self.parts:
            low, high = max(start - offset, 0), min(stop - offset, part.size)
            if low < high:
                pieces.append((part, low, high))
            offset += part.size
        return pieces

    def floats(self, start: int = 0, stop: int | None = None) -> "np.ndarray":
        import numpy as np

        return np.concatenate(
            [[], *(part.floats(low, high) for part, low, high in self._pieces(start, stop))]
        )

    def fractions(self, start: int = 0, stop: int | None = None, digits: int = 0) -> list[Fraction]:
        """Exact values, except that logarithmic steps are rounded far beyond `digits`."""
        pieces = self._pieces(start, stop)
        return [part.fraction(index, digits) for part, low, high in pieces for index in range(low, high)]
