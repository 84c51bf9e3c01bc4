"""The user's table of Δα_had(q²)."""

import itertools
from fractions import Fraction

from coding.errors import InputError, LimitError
from radcorr._core.units import ENERGY_SQUARED, NUMBER, quantity, unit_size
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
_KINDS = {"q2": ENERGY_SQUARED, "delta_alpha": NUMBER}
_FIELDS = {
    "q2": Field(ENERGY_SQUARED, ("q2", "qsq", "q_squared", "t", "s")),
    "delta_alpha": Field(NUMBER, tuple(_SHIFTS)),
}
_EXPECTED = "the headings q2 and delta_alpha, or just two columns of numbers"


def _column(table: Table, name: str) -> tuple[int, str]:
    found = [(position, heading.unit) for position, heading in table.known if heading.name == name]
    try:
        if len(found) != 1:
            raise InputError(
                f"{len(found) or 'no'} columns give {name}; the table needs one q2 and one delta_alpha"
            )
        unit_size(found[0][1], _KINDS[name], name)
    except InputError as error:
        raise table.error(table.heading_line, error) from None
    return found[0]


def read_hadronic_table(path: AnyPath) -> tuple[list[Fraction], list[Fraction]]:
    """q² in GeV², in rising order, and Δα_had there. Other columns are ignored."""
    table = Table(path, _FIELDS, _EXPECTED, bare=tuple(_FIELDS))
    columns = {name: _column(table, name) for name in _FIELDS}
    rows = list(itertools.islice(table.rows(), MOST_ROWS + 1))
    if len(rows) > MOST_ROWS:
        raise LimitError(f"{table.name} has more than the limit of {MOST_ROWS} rows")
    marks = DecimalMarks(table.delimiter)
    marks.learn([row.cells[position] for row in rows for position, _ in columns.values()])
    shifts: dict[Fraction, tuple[Fraction, int]] = {}
    for line, cells in rows:
        try:
            q2, shift = (
                quantity(marks.with_point(cells[position], name), _KINDS[name], name, bare_unit=unit)
                for name, (position, unit) in columns.items()
            )
        except InputError as error:
            raise table.error(line, error) from None
        if abs(shift) >= 1:
            raise table.error(
                line, f"delta_alpha must be between -1 and 1, not {float(shift):g}; give it unscaled"
            )
        earlier, earlier_line = shifts.setdefault(q2, (shift, line))
        if earlier != shift:
            raise table.error(
                line, f"q2 = {float(q2):g} GeV^2 has another delta_alpha on line {earlier_line}"
            )
    if len(shifts) < 2:
        raise table.error(rows[-1].line, "the table needs at least two different values of q2")
    ordered = sorted(shifts)
    return ordered, [shifts[q2][0] for q2 in ordered]
