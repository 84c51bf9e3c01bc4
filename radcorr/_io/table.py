"""Reading a user's CSV, TSV or whitespace table, a row at a time."""

import contextlib
import csv
import itertools
import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from coding.errors import InputError, LimitError, RadcorrWarning
from radcorr._core.units import NUMBER, quantity, unit_size
from radcorr._io import layout
from radcorr._io.atomic import AnyPath
from radcorr._io.cells import DecimalMarks
from radcorr._io.headings import TableField
from radcorr._io.text import display_name, read_lines
from radcorr._io.unit_columns import find_unit_columns, units_in_titles, with_unit

_PREAMBLE_LINES = 500
_PREAMBLE_CHARACTERS = 200_000
_MOST_ROWS = 200_000  # that are read at once


class Row(NamedTuple):
    line: int
    cells: list[str]


def _preamble(lines: Iterator[str]) -> list[str]:
    taken, size = [], 0
    for line in itertools.islice(lines, _PREAMBLE_LINES):
        taken.append(line)
        size += len(line)
        if size > _PREAMBLE_CHARACTERS:
            break
    return taken


class Table:
    """`expected` says, in an error, which headings are needed. `bare` names the columns if there are none."""

    def __init__(
        self, path: AnyPath, fields: Mapping[str, TableField], expected: str, bare: Sequence[str] = ()
    ) -> None:
        self.name = display_name(path)
        rest = read_lines(path)
        first = _preamble(rest)
        content = [(number, line) for number, line in enumerate(first, 1) if not layout.is_blank(line)]
        if not content:
            raise InputError(f"{self.name} is empty; it needs {expected}")
        found = layout.find_headings(first, fields) or (
            layout.find_bare_columns(first, bare) if bare else None
        )
        if found is None:
            number, line = next((item for item in content if not layout.is_comment(item[1])), content[0])
            raise InputError(f"{self.name}, line {number}: expected {expected}, not {line.strip()!r:.80}")
        self.delimiter, self.headings, self.known, self.heading_line = found
        self._line = found.start
        self._lines = self._counted(itertools.chain(first[found.start :], rest))
        self._fields, self._first, self._expected = fields, first, expected

    @property
    def names(self) -> set[str]:
        """The fields that have a column."""
        return {heading.name for _, heading in self.known}

    def ignore(self, names: Collection[str]) -> None:
        """Take these fields as columns like any other."""
        self.known = [(position, heading) for position, heading in self.known if heading.name not in names]

    def warn(self, cause: str) -> None:
        warnings.warn(f"{self.name}: {cause}", RadcorrWarning, stacklevel=3)

    def _is_heading_row(self, line: str) -> bool:
        return all(title in line for title in self.headings)

    def _unit_columns(self) -> dict[int, int]:
        """Where the units of a column stand. Any other mention of a unit gets a warning."""
        start, width = self.heading_line, len(self.headings)
        lines = (layout.without_note(line) for line in self._first[start:] if not layout.is_comment(line))
        cells = (layout.split_loosely(line, self.delimiter, width) for line in lines)
        rows = [row for row in cells if row != self.headings]
        shape = layout.TableLayout(self.delimiter, self.headings, self.known, start)
        with self.blaming(start):
            found, unowned = find_unit_columns(shape, self._fields, rows)
        advice = "put a unit in its column's heading, as in name [MeV]"
        for title in unowned:
            self.warn(f"column {title!r:.40} sets no unit; {advice}")
        titles = list(itertools.takewhile(lambda line: not self._is_heading_row(line), self._first[:start]))
        for position, unit in units_in_titles(titles, shape, self._fields, rows):
            if position not in found:
                self.warn(
                    f"the {unit} above the table is not applied to {self.headings[position]!r:.40}; {advice}"
                )
        return found

    def _counted(self, lines: Iterator[str]) -> Iterator[str]:
        for line in lines:
            self._line += 1
            yield line

    def error(self, line: int, cause: object) -> InputError:
        return InputError(f"{self.name}, line {line}: {cause}")

    @contextlib.contextmanager
    def blaming(self, line: int) -> Iterator[None]:
        """Bad input that the block meets is that of this line."""
        try:
            yield
        except InputError as error:
            raise self.error(line, error) from None

    def _is_comment(self, line: str) -> bool:
        """A whole row whose label happens to start with # is no comment."""
        if not layout.is_comment(line):
            return False
        numeric = [position for position, heading in self.known if self._fields[heading.name].kind]
        if self.delimiter in (layout.ALIGNED, layout.SPACES) or 0 in numeric:
            return True
        cells = line.split(self.delimiter)
        return not all(i < len(cells) and layout.looks_numeric(cells[i].strip(' "')) for i in numeric)

    def _fitted(self, number: int, cells: list[str]) -> list[str]:
        width = len(self.headings)
        if len(cells) > width:
            last = layout.without_note(cells[width - 1])
            if last != cells[width - 1] or (
                cells[width].startswith(layout.COMMENT_MARKS) and cells[width:] != ["%"]
            ):
                return [*cells[: width - 1], last]
        if self.delimiter in (layout.ALIGNED, layout.SPACES):
            hint = "fill every cell, and put text with spaces in double quotes"
        elif not any(cells[width:]):
            return (cells + [""] * width)[:width]
        elif self.delimiter == ",":
            hint = "put a cell with a comma in double quotes, or use semicolons with decimal commas"
        else:
            hint = "give each column a heading"
        raise self.error(number, f"the row has {len(cells)} cells, but there are {width} headings; {hint}")

    def rows(self) -> Iterator[Row]:
        """Each row of data, with one cell for each heading."""
        width, empty, units = len(self.headings), True, self._unit_columns()
        ends_in_value = width - 1 in {*dict(self.known), *units.values()}  # a last cell of text keeps its #
        for line in self._lines:
            if not line[:1].isalnum() and (layout.is_blank(line) or self._is_comment(line)):
                continue
            number = self._line
            try:
                cells = layout.split(line, self.delimiter, width, self._lines)
            except csv.Error as error:
                raise self.error(number, f"a quoted cell is not closed properly ({error})") from None
            if len(cells) != width:
                cells = self._fitted(number, cells)
            if ends_in_value and ("#" in line or "!" in line or "//" in line):
                cells[-1] = layout.without_note(cells[-1])
            if cells != self.headings:  # joined files repeat them
                empty = False
                for number_at, unit_at in units.items():
                    cells[number_at] = with_unit(cells[number_at], cells[unit_at])
                yield Row(number, cells)
        if empty:
            raise self.error(self.heading_line, "there are no rows after the headings")

    def column(self, name: str) -> tuple[int, str]:
        """The position and the unit of the one column that gives a number."""
        found = [(position, heading.unit) for position, heading in self.known if heading.name == name]
        with self.blaming(self.heading_line):
            if len(found) != 1:
                raise InputError(f"{len(found) or 'no'} columns give {name}; expected {self._expected}")
            unit_size(found[0][1], self._fields[name].kind or NUMBER, name)
        return found[0]

    def numbers(self, names: Sequence[str]) -> Iterator[tuple[int, list[Fraction]]]:
        """Of a table that fits in memory: each row's line, and its exact values of these fields."""
        columns = {name: self.column(name) for name in names}
        rows = list(itertools.islice(self.rows(), _MOST_ROWS + 1))
        if len(rows) > _MOST_ROWS:
            raise LimitError(f"{self.name} has more than the limit of {_MOST_ROWS} rows")
        marks = DecimalMarks(self.delimiter)
        marks.learn([row.cells[position] for row in rows for position, _ in columns.values()])
        for line, cells in rows:
            with self.blaming(line):
                values = [
                    quantity(
                        marks.with_point(cells[at], name),
                        self._fields[name].kind or NUMBER,
                        name,
                        bare_unit=unit,
                    )
                    for name, (at, unit) in columns.items()
                ]
            yield line, values
