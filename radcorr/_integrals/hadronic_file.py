"""The user's table of Δα_had(q²), or of R(s)."""

import itertools
import math
import os
import warnings
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from coding.errors import InputError, LimitError
from radcorr._core.units import ENERGY, ENERGY_SQUARED, NUMBER, quantity, unit_size
from radcorr._io.atomic import AnyPath
from radcorr._io.cells import DecimalMarks
from radcorr._io.headings import Field
from radcorr._io.table import Table

MOST_ROWS = 200_000
_SHIFTS = [
    f"{name}{part}{argument}"
    for name in ("delta_alpha", "dalpha", "da")
    for part in ("", "_had", "_h", "_hadronic", "_had5")
    for argument in ("", "(q2)", "(t)", "(s)")
]
_FIELDS = {
    "q2": Field(ENERGY_SQUARED, ("q2", "qsq", "q_squared", "t", "s")),
    "-q2": Field(ENERGY_SQUARED, ("-q2", "-t", "minus_t", "minus_q2", "|t|", "abs_t")),
    "sqrt_s": Field(ENERGY, ("sqrt_s", "root_s", "e_cm", "e_cms", "cm_energy")),
    "delta_alpha": Field(NUMBER, (*_SHIFTS, *(f"re_{n}" for n in _SHIFTS), *(f"{n}_re" for n in _SHIFTS))),
    "im_delta_alpha": Field(NUMBER, (*(f"im_{n}" for n in _SHIFTS), *(f"{n}_im" for n in _SHIFTS))),
    "R": Field(NUMBER, ("r", "r(s)", "r_ratio", "r_had")),
}
_VARIABLES = ("q2", "-q2", "sqrt_s")  # the first that a table has is read
_EXPECTED = "the headings q2 (or sqrt_s) and delta_alpha (or R), or just two columns of numbers"


class _Column(NamedTuple):
    name: str
    position: int
    unit: str

    def value(self, cells: list[str], marks: DecimalMarks) -> Fraction:
        """q² in GeV² whichever variable gives it, or Δα."""
        text, kind = marks.with_point(cells[self.position], self.name), _FIELDS[self.name].kind or NUMBER
        value = quantity(text, kind, self.name, bare_unit=self.unit)
        if self.name == "sqrt_s" and value < 0:
            raise InputError(f"sqrt_s is {float(value):g}; give spacelike values as a negative q2")
        return value**2 if self.name == "sqrt_s" else -value if self.name == "-q2" else value


def _column(table: Table, names: Sequence[str]) -> _Column:
    name = next((name for name in names if any(found.name == name for _, found in table.known)), names[0])
    table.ignore(set(names) - {name})
    columns = [_Column(name, position, found.unit) for position, found in table.known if found.name == name]
    try:
        if len(columns) != 1:
            raise InputError(
                f"{len(columns) or 'no'} columns give {name}; "
                "the table needs one q2 (or sqrt_s) and one column of values"
            )
        unit_size(columns[0].unit, _FIELDS[name].kind or NUMBER, name)
    except InputError as error:
        raise table.error(table.heading_line, error) from None
    return columns[0]


def _open(path: AnyPath, bare: tuple[str, str] = ("q2", "delta_alpha")) -> Table:
    return Table(path, _FIELDS, _EXPECTED, bare=bare)


def _names(table: Table) -> set[str]:
    return {found.name for _, found in table.known}


def has_r_ratio(path: AnyPath) -> bool:
    """Whether the table gives R, and no Δα."""
    with warnings.catch_warnings(action="ignore"):  # they come when it is read
        return os.path.isfile(path) and _names(_open(path)) & {"R", "delta_alpha"} == {"R"}


def _rows(table: Table, names: Sequence[str], largest: int) -> dict[Fraction, tuple[Fraction, ...]]:
    """The named columns by q² in GeV², in rising order. Other columns are ignored."""
    columns = _column(table, _VARIABLES), *(_column(table, [name]) for name in names)
    rows = list(itertools.islice(table.rows(), MOST_ROWS + 1))
    if len(rows) > MOST_ROWS:
        raise LimitError(f"{table.name} has more than the limit of {MOST_ROWS} rows")
    marks = DecimalMarks(table.delimiter)
    marks.learn([row.cells[column.position] for row in rows for column in columns])
    found: dict[Fraction, tuple[list[Fraction], int]] = {}
    for line, cells in rows:
        try:
            q2, *values = (column.value(cells, marks) for column in columns)
        except InputError as error:
            raise table.error(line, error) from None
        if abs(value := max(values, key=abs)) >= largest:
            message = (
                f"{names[0]} must be between -{largest} and {largest}, not {float(value):g}; give it unscaled"
            )
            raise table.error(line, message)
        earlier, earlier_line = found.setdefault(q2, (values, line))
        if earlier != values:
            raise table.error(line, f"q2 = {float(q2):g} GeV^2 has another {names[0]} on line {earlier_line}")
    if len(found) < 2:
        raise table.error(rows[-1].line, "the table needs at least two different values of q2")
    if min(found) >= 0 and (title := table.headings[columns[0].position]).lstrip("$").startswith("Q"):
        table.warn(f"{title!r:.40} is read as q², and so as timelike; if it is Q² = −q², name the column -q2")
    return {q2: tuple(found[q2][0]) for q2 in sorted(found)}


def read_hadronic_table(path: AnyPath) -> tuple[list[Fraction], list[Any]]:
    """q², and Δα_had there: a pair of the real and the imaginary part, where it has both."""
    table = _open(path)
    rows = _rows(table, ["delta_alpha", *_names(table) & {"im_delta_alpha"}], 1)
    return list(rows), [values if any(values[1:]) else values[0] for values in rows.values()]


def read_r_ratio(path: AnyPath) -> tuple[list[float], list[float]]:
    """√s in GeV, and R there."""
    rows = _rows(_open(path, ("sqrt_s", "R")), ["R"], 10**7)
    return [math.copysign(math.sqrt(abs(s)), s) for s in rows], [float(r) for (r,) in rows.values()]
