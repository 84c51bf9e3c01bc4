"""Lists of even or logarithmic steps, exact or in float64. `units.values` reads them from text."""

import dataclasses
import decimal
import math
from fractions import Fraction
from typing import TYPE_CHECKING

from radcorr._core.precision import as_fraction, bits_for, mpmath_at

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
        with mpmath_at(bits_for(digits + GUARD_DIGITS)) as mp:
            ratio = mp.convert(self.last / self.first) ** mp.convert(share)
            return self.first * as_fraction(ratio, digits)

    def floats(self, start: int, stop: int) -> "np.ndarray":
        import numpy as np

        index, gaps = np.arange(start, stop), max(self.size - 1, 1)
        scale = math.lcm(self.first.denominator, self.last.denominator)
        first, last = int(self.first * scale), int(self.last * scale)
        if not self.log and max(abs(first), abs(last), scale) * gaps < 2**53:
            # One rounding only, so that 0.1:0.5:5 holds 0.3 and not 0.30000000000000004.
            return (first * (gaps - index) + last * index) / (scale * gaps)
        # Each value is one of √n long steps and one of √n short ones. Those are known to more bits than a
        # float has, as a head and a tail, so that 1:1000:4:log holds 10 on every machine.
        width = max(1, math.isqrt(stop - start))
        long, short = np.divmod(index - start, width)
        starts, offsets = range(start, stop, width), range(width)
        if self.log:
            with decimal.localcontext(decimal.Context(prec=GUARD_DIGITS)):
                a, b = (decimal.Decimal(x.numerator) / x.denominator for x in (self.first, self.last))
                step = ((b / a).ln() / gaps).exp()
                x, x_tail = _in_two([Fraction(a * step**n) for n in starts], 26)[:, long]
                y, y_tail = _in_two([Fraction(step**n) for n in offsets], 26)[:, short]
            return x * y + (x * y_tail + x_tail * (y + y_tail))  # the first product is exact
        gap = (self.last - self.first) / gaps
        x, x_tail = _in_two([self.first + gap * n for n in starts], 53)[:, long]
        y, y_tail = _in_two([gap * n for n in offsets], 53)[:, short]
        total = x + y
        y_part = total - x
        lost = (x - (total - y_part)) + (y - y_part)  # Knuth's exact error of a sum
        return total + (lost + (x_tail + y_tail))


def _in_two(numbers: list[Fraction], bits: int) -> "np.ndarray":
    """A row of their leading bits, and a row of what remains."""
    import numpy as np

    mantissas, exponents = np.frexp([float(number) for number in numbers])
    heads = np.ldexp(np.trunc(mantissas * 2.0**bits), exponents - bits)
    return np.array([heads, [float(x - Fraction(head)) for x, head in zip(numbers, heads, strict=True)]])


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
