"""The user's table of Δα_had(q²), or of R(s)."""

import math
import os
import warnings
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from radcorr._core.units import ENERGY, ENERGY_SQUARED, NUMBER
from radcorr._io.atomic import AnyPath
from radcorr._io.headings import TableField
from radcorr._io.table import Table

_SHIFTS = [
    f"{name}{part}{argument}"
    for name in ("delta_alpha", "dalpha", "da")
    for part in ("", "_had", "_h", "_hadronic", "_had5")
    for argument in ("", "(q2)", "(t)", "(s)")
]
_FIELDS = {
    "q2": TableField(ENERGY_SQUARED, ("q2", "qsq", "q_squared", "t", "s")),
    "-q2": TableField(ENERGY_SQUARED, ("-q2", "-t", "minus_t", "minus_q2", "|t|", "abs_t")),
    "sqrt_s": TableField(ENERGY, ("sqrt_s", "root_s", "e_cm", "e_cms", "cm_energy")),
    "delta_alpha": TableField(
        NUMBER, (*_SHIFTS, *(f"re_{n}" for n in _SHIFTS), *(f"{n}_re" for n in _SHIFTS))
    ),
    "im_delta_alpha": TableField(NUMBER, (*(f"im_{n}" for n in _SHIFTS), *(f"{n}_im" for n in _SHIFTS))),
    "R": TableField(NUMBER, ("r", "r(s)", "r_ratio", "r_had")),
}
_VARIABLES = ("q2", "-q2", "sqrt_s")  # the first that a table has is read
_EXPECTED = "the headings q2 (or sqrt_s) and delta_alpha (or R), or just two columns of numbers"


def _open(path: AnyPath, bare: tuple[str, str] = ("q2", "delta_alpha")) -> Table:
    return Table(path, _FIELDS, _EXPECTED, bare=bare)


def has_r_ratio(path: AnyPath) -> bool:
    """Whether the table gives R, and no Δα."""
    with warnings.catch_warnings(action="ignore"):  # they come when it is read
        return os.path.isfile(path) and _open(path).names & {"R", "delta_alpha"} == {"R"}


def _rows(table: Table, names: Sequence[str], largest: int) -> dict[Fraction, tuple[Fraction, ...]]:
    """The named columns by q² in GeV², in rising order. Other columns are ignored."""
    variable = next((name for name in _VARIABLES if name in table.names), "q2")
    table.ignore(set(_VARIABLES) - {variable})
    found: dict[Fraction, tuple[list[Fraction], int]] = {}
    for line, (given, *values) in table.numbers([variable, *names]):
        if variable == "sqrt_s" and given < 0:
            raise table.error(line, f"sqrt_s is {float(given):g}; give spacelike values as a negative q2")
        q2 = given**2 if variable == "sqrt_s" else -given if variable == "-q2" else given
        if abs(value := max(values, key=abs)) >= largest:
            message = (
                f"{names[0]} must be between -{largest} and {largest}, not {float(value):g}; give it unscaled"
            )
            raise table.error(line, message)
        earlier, earlier_line = found.setdefault(q2, (values, line))
        if earlier != values:
            raise table.error(line, f"q2 = {float(q2):g} GeV^2 has another {names[0]} on line {earlier_line}")
    if len(found) < 2:
        raise table.error(line, "the table needs at least two different values of q2")
    if min(found) >= 0 and (title := table.headings[table.column(variable)[0]]).lstrip("$").startswith("Q"):
        table.warn(f"{title!r:.40} is read as q², and so as timelike; if it is Q² = −q², name the column -q2")
    return {q2: tuple(found[q2][0]) for q2 in sorted(found)}


def read_hadronic_table(path: AnyPath) -> tuple[list[Fraction], list[Any]]:
    """q², and Δα_had there: a pair of the real and the imaginary part, where it has both."""
    table = _open(path)
    rows = _rows(table, ["delta_alpha", *table.names & {"im_delta_alpha"}], 1)
    return list(rows), [values if any(values[1:]) else values[0] for values in rows.values()]


def read_r_ratio(path: AnyPath) -> tuple[list[float], list[float]]:
    """√s in GeV, and R there."""
    rows = _rows(_open(path, ("sqrt_s", "R")), ["R"], 10**7)
    return [math.copysign(math.sqrt(abs(s)), s) for s in rows], [float(r) for (r,) in rows.values()]
