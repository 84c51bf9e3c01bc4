"""A scalar integral inside another formula."""

from collections.abc import Sequence

from radcorr._formula import noise
from radcorr._formula.complex import Complex
from radcorr._formula.functions import accurate, with_error
from radcorr._formula.values import ZERO, Operand, Value, as_value
from radcorr._integrals.scalar.loop import TracedLaurent
from radcorr._integrals.scalar.routes import LINES, at_scale, pattern, routes


def traced(name: str, arguments: Sequence[Operand], like: Sequence[float], mu2: Operand = 1) -> TracedLaurent:
    """A0, B0, DB0, C0 or D0 of traced arguments, by the formula that serves the numbers `like`.

    Those must have the same massless lines and the same legs on shell, and a leg on shell must be the same
    node as its mass. The result is NaN where an invariant that the formula relies on has crossed into or
    out of the range between its two thresholds, and where a Gram or Cayley determinant is exactly zero.
    `rounding_error` knows its error, at the cost of two more evaluations.
    """
    lines = LINES[name]
    found = routes(name, pattern(lines, like))
    if not found:
        raise ValueError(f"{name}{tuple(like)} diverges like a power")
    case, columns = found[0]
    # The formulas divide by masses on branches that are not taken, so a constant must not be folded.
    values = [x if x.operation != "constant" else accurate(x) for x in map(as_value, arguments)]
    result = at_scale(case, lines, [values[column] for column in columns], as_value(mu2))
    parts = [part for z in result for part in (z.re, z.im)]
    trials = [noise.shaken(parts, trial) for trial in (1, 2)]

    def with_its_error(row: int) -> Value:
        strong, weak = (abs(trial[row] - parts[row]) for trial in trials)
        return ZERO if parts[row] is ZERO else with_error(parts[row], strong / noise.GAIN + weak)

    return TracedLaurent(*(Complex(with_its_error(row), with_its_error(row + 1)) for row in (0, 2, 4)))
