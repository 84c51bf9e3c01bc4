"""Finding the heading row and the delimiter of a user's table, and splitting its lines into cells."""

import csv
import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from radcorr._core.units import is_unit
from radcorr._io.headings import Heading, TableField, plain, recognise, unbracket

SPACES, ALIGNED = " ", "  "  # in an aligned table, a single space is part of a cell
DELIMITERS = ("\t", ";", ",", "|", ALIGNED, SPACES)
NOTE_MARKS = ("#", "!", "//")  # after a row, where % would be a unit
COMMENT_MARKS = (*NOTE_MARKS, "%")
_WORD = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')
_STARTS_AS_NUMBER = re.compile(r"[+\-−]?[.,]?[0-9]")
_NOTE = re.compile(r"(?<=[^\s,;|])(?:\s*#|\s+!|\s*//).*", re.S)
_RULE = re.compile(r"[-=+|:_\s,;]*|```\w*\s*")
_SPREADSHEET_ERROR = re.compile(r"\s*#(?:N/A|NV|[A-ZÀ-Ý¡¿/0]+[!?]|#+)\s*[,;\t]|\s*#(?:N/A|[A-Z/0]+[!?])")


class TableLayout(NamedTuple):
    delimiter: str
    headings: list[str]
    known: list[tuple[int, Heading]]  # by position
    start: int  # the index of the first line after the headings


def is_comment(line: str) -> bool:
    return line.lstrip().startswith(COMMENT_MARKS) and not _SPREADSHEET_ERROR.match(line)


def without_note(text: str) -> str:
    """`90 # a note` as `90`."""
    return _NOTE.sub("", text)


def is_blank(line: str) -> bool:
    """Whether it has no cell with content; a ruled line has none either."""
    return _RULE.fullmatch(line.replace('""', "")) is not None


def looks_numeric(cell: str) -> bool:
    return _STARTS_AS_NUMBER.match(cell) is not None


def _join_units(words: list[str]) -> list[str]:
    cells = words[:1]
    for word in words[1:]:
        if unbracket(word) != word or (is_unit(word) and not is_unit(cells[-1])):
            cells[-1] += " " + word
        else:
            cells.append(word)
    return cells


def _split_at_spaces(line: str, width: int | None) -> list[str]:
    """Spaces may also stand inside a cell, as in `150 GeV`; the other rows' `width` tells."""
    words = line.split()
    if '"' in line:
        words = [bare or quoted.replace('""', '"') for quoted, bare in _WORD.findall(line)]
    if width is not None and (len(words) <= width or words[width].startswith(NOTE_MARKS)):
        return words
    return _join_units(words)


def split(
    line: str, delimiter: str, width: int | None = None, more: Iterator[str] | None = None
) -> list[str]:
    """The trimmed cells of a line. A quoted cell may run on into `more`; a broken one is a csv.Error."""
    if delimiter == ALIGNED and '"' not in line:
        cells = re.split(r"\s{2,}", line.strip())
        if width in (None, len(cells)):
            return cells
    if delimiter in (ALIGNED, SPACES):
        return _split_at_spaces(line, width)
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]

    def lines() -> Iterator[str]:
        yield re.sub(rf'(?<!")" +(?={re.escape(delimiter)}|$)', '"', line)
        while more is not None and (following := next(more, None)) is not None:
            yield following

    reader = csv.reader(lines(), delimiter=delimiter, skipinitialspace=True, strict=True)
    return [cell.strip() for cell in next(reader)]


def split_loosely(line: str, delimiter: str, width: int | None = None) -> list[str]:
    try:
        cells = split(line, delimiter, width)
    except csv.Error:
        cells = [cell.strip(' "\n') for cell in line.split(delimiter)]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _uncommented(line: str) -> str:
    return line.lstrip().lstrip("#!%/") if is_comment(line) else line


def _with_units_row(layout: TableLayout, lines: Sequence[str]) -> TableLayout:
    """A row such as `GeV, mrad` may follow the headings."""
    index = next((i for i in range(layout.start, len(lines)) if not is_blank(lines[i])), None)
    if index is None:
        return layout
    width = len(layout.headings)
    cells = split_loosely(_uncommented(lines[index]), layout.delimiter, width)
    if layout.delimiter in (ALIGNED, SPACES) and len(cells) != width:
        return layout
    cells += [""] * width
    units = [unbracket(cells[position]) for position, _ in layout.known]
    if not any(map(is_unit, units)) or any(looks_numeric(unit) and unit != "1" for unit in units):
        return layout
    known = []
    for (position, heading), unit in zip(layout.known, units, strict=True):
        stated = heading.unit if unit in ("", "-", "1") else unit
        if heading.unit and plain(heading.unit) != plain(stated):
            return layout  # the row will be refused as data
        known.append((position, Heading(heading.name, stated)))
    return layout._replace(known=known, start=index + 1)


def _next_row(lines: Sequence[str], start: int) -> int:
    rows = (i for i in range(start, len(lines)) if not is_blank(lines[i]) and not is_comment(lines[i]))
    return next(rows, len(lines))


def _candidates(
    lines: Sequence[str], index: int, fields: Mapping[str, TableField]
) -> Iterator[tuple[tuple[int, ...], TableLayout]]:
    """Each way to read one line as the headings, with its merit."""
    below = "".join(lines[_next_row(lines, index + 1) :][:1])
    line = _uncommented(lines[index])
    readings = itertools.product(dict.fromkeys([line, without_note(line)]), DELIMITERS)
    for rank, (reading, delimiter) in enumerate(readings):
        width = len(split_loosely(without_note(below), delimiter)) if below and delimiter == SPACES else None
        headings = split_loosely(reading, delimiter, width)
        known = [(i, found) for i, text in enumerate(headings) if (found := recognise(text, fields))]
        if not known:
            continue
        layout = _with_units_row(TableLayout(delimiter, headings, known, index + 1), lines)
        first_row = _next_row(lines, layout.start)
        row = "".join(lines[first_row:][:1])
        cells, bare = (split_loosely(text, delimiter, len(headings)) for text in (row, without_note(row)))
        numbers = sum(i < len(cells) and looks_numeric(cells[i]) for i, _ in known)
        fits = len(headings) in (len(cells), len(bare))
        yield (numbers > 0, len(known), -first_row, fits, not is_comment(lines[index]), index, -rank), layout


def find_headings(lines: Sequence[str], fields: Mapping[str, TableField]) -> TableLayout | None:
    """The best heading row among a file's first lines. Titles and comments may name a field too."""
    best: tuple[tuple[int, ...], TableLayout] | None = None
    for index, line in enumerate(lines):
        if best and best[0][0] and index >= -best[0][2]:
            break  # the numbers have begun
        if not is_blank(line) and not (best and index < best[1].start):  # nor its row of units
            found = [*_candidates(lines, index, fields), *([best] if best else [])]
            best = max(found, key=lambda candidate: candidate[0], default=None)
    return best[1] if best else None


def find_bare_columns(lines: Sequence[str], names: Sequence[str]) -> TableLayout | None:
    """The layout of a table that has no headings, only a column of numbers for each of `names`."""
    index = _next_row(lines, 0)
    for delimiter in ("\t", ";", SPACES, ","):
        cells = split_loosely(without_note("".join(lines[index:][:1])), delimiter, len(names))
        if len(cells) == len(names) and all(looks_numeric(c) and not c.endswith(",") for c in cells):
            return TableLayout(delimiter, list(names), list(enumerate(map(Heading, names))), index)
    return None
