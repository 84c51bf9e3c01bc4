"""The points of a scan, read from the user's table a block at a time."""

import contextlib
import decimal
import functools
import itertools
import math
import os
import re
import warnings
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from coding.errors import InputError, RadcorrWarning
from radcorr._core.constants import Constants
from radcorr._core.ranges import Values
from radcorr._core.units import PERCENT, quantity, split_unit, unit_size
from radcorr._delta.request import ENERGIES, POINTS
from radcorr._delta.scan.grid import EXACT_UP_TO, Block
from radcorr._delta.scan.other_variables import CONVERSIONS
from radcorr._delta.scan.points_columns import (
    FIELDS,
    carried_columns,
    fields_in_use,
    find_axes,
    quantity_of,
    warn_of_settings,
)
from radcorr._delta.scan.quantities import ROW_CHOICES, flag
from radcorr._io.cells import DecimalMarks
from radcorr._io.table import Row, Table

_ROWS_READ_AHEAD = 1 << 15
_CHARACTERS_READ_AHEAD = 1 << 23
_PLAIN_NUMBERS = re.compile(r"[0-9.eE+-]*")
_DECIMALS = decimal.Context(prec=50, traps=[decimal.InvalidOperation, decimal.Overflow])
_SUMMARIES = ("total", "totals", "grand total", "sum", "mean", "average")
_KINDS = {name: field.kind for name, field in FIELDS.items() if field.kind}
_EXPECTED = f"a heading row that names some of {', '.join([*ENERGIES, *POINTS])} (or see --use)"


def _line_count(path: str) -> int | None:
    if path == "-" or not os.path.isfile(path):
        return None
    with open(path, "rb") as file:
        return sum(piece.count(b"\n") for piece in iter(lambda: file.read(1 << 20), b""))


def _plain_floats(cells: Sequence[str], unit: Fraction) -> np.ndarray | None:
    """The quick way through a column of ordinary numbers; None if a cell needs a closer look."""
    if _PLAIN_NUMBERS.fullmatch("".join(cells)):
        with contextlib.suppress(ValueError, ArithmeticError):
            if unit == 1:
                return np.array(cells, dtype=float)
            size = _DECIMALS.divide(unit.numerator, unit.denominator)  # so that 100 MeV is the float 0.1
            return np.array([float(_DECIMALS.multiply(_DECIMALS.create_decimal(c), size)) for c in cells])
    return None


def _choice(name: str, cell: str) -> str | None:
    if cell and cell.lower() not in ROW_CHOICES[name]:
        raise InputError(f"{name} must be {' or '.join(ROW_CHOICES[name])}, not {cell!r:.40}")
    return cell.lower() or None


class PointsFile:
    """`options` are the quantities on the command line; an energy or a point there serves every row."""

    def __init__(
        self, path: str, use: str | None, options: dict[str, Any], constants: Constants, digits: int | None
    ) -> None:
        fields = fields_in_use(use)
        self._table = table = Table(path, fields, _EXPECTED)
        self.axes = find_axes(table, options, required=fields if use else ())
        if use is None:
            warn_of_settings(table)
        self._constants, self._digits = constants, digits
        self._fixed: dict[str, Values] = {name: options[name] for name in self.axes if name in options}
        for name, values in self._fixed.items():
            if len(values) > 1:
                raise InputError(f"with --points, {flag(name)} takes one value; put the others in the file")
        self._positions = {heading.name: position for position, heading in table.known}
        self._units = {heading.name: heading.unit for _, heading in table.known}
        self.units = {
            quantity_of(name): "" if name in CONVERSIONS else unit for name, unit in self._units.items()
        }
        self.units |= {name: values.unit for name, values in self._fixed.items()}
        with table.blaming(table.heading_line):
            for name, unit in self._units.items():
                if name in _KINDS and not (name == "soft_cut" and unit.lower() in PERCENT):
                    unit_size(unit, _KINDS[name], name)
        self._carried: dict[str, int] = {}
        self._dtype: type = float
        self._marks = DecimalMarks(table.delimiter)
        lines = _line_count(path)
        self.size = max(lines - table.heading_line, 1) if lines else None

    def _number(self, name: str, cell: str) -> Fraction | str:
        """A value, or the text of a soft cut in percent."""
        text = self._marks.with_point(cell, name)
        unit = split_unit(text, name)[1]
        if name == "soft_cut" and (unit or self._units[name]).lower() in PERCENT:
            return text.removesuffix(unit).strip().lower().replace("d", "e") + "%"
        value = quantity(text, _KINDS[name], name, self._constants, self._digits, self._units[name])
        return CONVERSIONS[name].exactly(value, self._digits or 0) if name in CONVERSIONS else value

    def _each(self, read: Callable[[str], Any], cells: Sequence[str], block: Block) -> list[Any]:
        """A value for each cell, or None with a note of the problem."""
        read, found = functools.cache(read), []
        for row, cell in enumerate(cells):
            try:
                found.append(read(cell))
            except InputError as error:
                block.problems.setdefault(row, str(error))
                found.append(None)
        return found

    def _read_numbers(self, name: str, cells: Sequence[str], block: Block) -> None:
        if self._dtype is float and not self._marks.has_commas and self._units[name].lower() not in PERCENT:
            numbers = _plain_floats(cells, unit_size(self._units[name], _KINDS[name], name, self._constants))
            if numbers is not None and name in CONVERSIONS:
                with np.errstate(invalid="ignore"):
                    numbers = CONVERSIONS[name].in_float64(numbers)
            if numbers is not None and np.isfinite(numbers).all():
                block.numbers[quantity_of(name)] = numbers
                return
        found = self._each(functools.partial(self._number, name), cells, block)
        exact = [value if isinstance(value, Fraction) else math.nan for value in found]
        block.numbers[quantity_of(name)] = np.array(exact, self._dtype)
        if any(isinstance(value, str) for value in found):
            block.settings[name] = [value if isinstance(value, str) else None for value in found]

    def _block(self, rows: Sequence[Row]) -> Block:
        columns = list(zip(*(row.cells for row in rows), strict=True))
        block = Block({}, lines=[row.line for row in rows])
        block.carried = {name: list(columns[position]) for name, position in self._carried.items()}
        if "branch" in self._positions:  # the header cannot record it
            block.carried["branch"] = [cell.lower() for cell in columns[self._positions["branch"]]]
        for name, values in self._fixed.items():
            block.numbers[name] = np.array(values.fractions(), self._dtype).repeat(len(rows))
        for name, position in self._positions.items():
            if name in ROW_CHOICES:
                block.settings[name] = self._each(functools.partial(_choice, name), columns[position], block)
            else:
                self._read_numbers(name, columns[position], block)
        return block

    def _read_ahead(self, rows: Iterator[Row]) -> list[Row]:
        taken, size = [], 0
        for row in itertools.islice(rows, _ROWS_READ_AHEAD):
            taken.append(row)
            size += sum(map(len, row.cells)) + 50 * len(row.cells)
            if size > _CHARACTERS_READ_AHEAD:
                break
        return taken

    def blocks(self, most: int) -> Iterator[Block]:
        rows = self._table.rows()
        numeric = [position for name, position in self._positions.items() if name in _KINDS]
        taken = self._read_ahead(rows)
        self._carried = carried_columns(self._table, taken)
        self._dtype = object if self._digits or len(taken) <= EXACT_UP_TO else float
        while taken:
            self._marks.learn([row.cells[position] for row in taken for position in numeric])
            for start in range(0, len(taken), most):
                yield self._block(taken[start : start + most])
            last, taken = taken[-1], self._read_ahead(rows)
        if any(cell.lower().rstrip(":") in _SUMMARIES for cell in last.cells):
            message = self._table.error(last.line, "this looks like a summary row, but was taken as a point")
            warnings.warn(str(message), RadcorrWarning, stacklevel=2)

    def extremes(self) -> Block | None:
        return None

    def locate(self, block: Block, row: int, cause: str) -> InputError:
        return self._table.error(block.lines[row], cause)
