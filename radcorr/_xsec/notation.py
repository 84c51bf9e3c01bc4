"""How a cross section and its error are printed."""

import math

_PLAIN = range(-4, 12)  # powers of ten that are written out


def with_error(value: float, error: float, like: float = 0.0) -> str:
    """Both to the second digit of the error, with one exponent: that of `like`, if it is given."""
    if not error or math.isnan(error):
        return f"{value:.9g}"
    size = math.floor(math.log10(abs(like) or max(abs(value), error)))
    power = 0 if size in _PLAIN else size
    last = int(f"{error:.1e}".partition("e")[2]) - 1 - power
    exponent = f"e{power:+03d}" if power else ""
    return " ± ".join(
        f"{round(x / 10.0**power, -last) + 0.0:.{max(-last, 0)}f}{exponent}" for x in (value, error)
    )
