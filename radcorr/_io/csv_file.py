"""CSV that pandas and spreadsheets open as it is: one heading row and no comment lines.

The provenance is JSON in the first row of a last column of that name.
"""

import io
import itertools
import math
import os
import re
from typing import Any, BinaryIO

import numpy as np
import orjson

from radcorr._io.atomic import AnyPath, atomic_file
from radcorr._io.json_file import json_text
from radcorr._io.rows import Columns, length, rows_of, short_runs

_MOST_CHANGES = 12
_MOST_HELD = 1 << 22  # bytes
_ROOM = 5000  # bytes; enough for a warning of every cause
_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@]")
_PLAIN_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|\.[0-9]+)(?:[eEdD][+-]?[0-9]+)?")
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def csv_cell(value: Any) -> bytes:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return b""
    text = str(value)
    if _FORMULA.match(text) and not _PLAIN_NUMBER.fullmatch(text):
        text = "'" + text
    if _NEEDS_QUOTES.search(text):
        text = '"' + text.replace('"', '""') + '"'
    return text.encode(errors="replace")


def cell_text(cell: str) -> str:
    """Without the apostrophe that `csv_cell` may have added."""
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell, 1) else cell


def _is_float(column: Any) -> bool:
    return isinstance(column, np.ndarray) and column.dtype.kind == "f"


def _float_text(columns: list[np.ndarray]) -> bytes:
    """The rows as `1.0,2.0],[3.0,4.0`. orjson prints exact shortest decimals many times faster than repr."""
    block = np.stack(columns, axis=1, dtype=float)
    text = orjson.dumps(block, option=orjson.OPT_SERIALIZE_NUMPY)[2:-2]
    return text if np.isfinite(block).all() else text.replace(b"null", b"")


def _cells(column: Any, size: int) -> list[bytes]:
    if isinstance(column, str):
        return [csv_cell(column)] * size
    items = column.tolist() if isinstance(column, np.ndarray) else column
    spelled = {item: csv_cell(item) for item in set(items)}
    return [spelled[item] for item in items]


def _lines(columns: Columns, size: int) -> bytes:
    """The rows, each after a line break, and open at its last cell, which is for the provenance."""
    for name, column in columns.items():
        if isinstance(column, np.ndarray) and column.dtype.kind == "b":
            # A flag changes seldom, and between its changes it is the same text in every row.
            edges = [0, *(np.flatnonzero(column[1:] != column[:-1]) + 1).tolist(), size]
            if len(edges) < _MOST_CHANGES:
                return b"".join(
                    _lines({**rows_of(columns, start, stop), name: str(column[start])}, stop - start)
                    for start, stop in itertools.pairwise(edges)
                )
    runs = [(numeric, list(run)) for numeric, run in itertools.groupby(columns.values(), _is_float)]
    if [numeric for numeric, _ in runs] == [False, True, False]:
        (_, before), (_, floats), (_, after) = runs
        if all(isinstance(text, str) and "[" not in text for text in before + after):
            # The usual long table needs no work per row: the same text goes between every two.
            head, tail = b",".join(map(csv_cell, before)) + b",", b"," + b",".join(map(csv_cell, after))
            text = _float_text(floats).replace(b"]", tail).replace(b"[", b"\n" + head)
            return b"".join([b"\n", head, text, tail, b","])
    pieces = []
    for numeric, run in runs:
        pieces += [_float_text(run).split(b"],[")] if numeric else [_cells(column, size) for column in run]
    return b"".join([b"\n", b",\n".join(map(b",".join, zip(*pieces, strict=True))), b","])


class CsvWriter:
    """Writes a table a block of rows at a time. The header may grow until `finish`.

    So a short table is held back until then, and a long one leaves room in its first row. A pipe cannot be
    rewritten: there the last row of a long table has the final header.
    """

    def __init__(self, file: BinaryIO, header: dict[str, Any]) -> None:
        self._file, self._header = file, header
        self._headings = self._first_row = self._written_header = b""
        self._held: io.BytesIO | None = io.BytesIO()  # the rows after the first
        self._place: int | None = None  # of the header, in a file that can be rewritten

    def _header_cell(self, width: int = 0) -> bytes:
        cell = csv_cell(json_text(self._header, indent=None))
        return cell[:-1].ljust(width - 1) + cell[-1:]  # JSON ignores the spaces inside the quotes

    def _release(self, held: io.BytesIO, room: int) -> None:
        self._written_header = self._header_cell(len(self._header_cell()) + room)
        self._file.write(self._headings)
        if self._first_row:
            self._file.write(self._first_row)
            self._place = self._file.tell() if room else None
            self._file.write(self._written_header + held.getvalue())
        self._held = None

    def write(self, columns: Columns) -> None:
        self._headings = b",".join(map(csv_cell, [*columns, "provenance"]))
        if not self._first_row and (size := length(columns)):
            self._first_row = _lines(rows_of(columns, 0, 1), 1)
            columns = rows_of(columns, 1, size)
        for size, run in short_runs(columns):
            (self._held or self._file).write(_lines(run, size))
            if self._held and self._held.tell() > _MOST_HELD:
                is_new = getattr(self._file, "mode", "") == "xb"  # so neither a pipe nor appended to
                self._release(self._held, _ROOM if is_new else 0)

    def finish(self) -> None:
        if self._held:
            self._release(self._held, 0)
        final = self._header_cell(len(self._written_header))
        if self._place is not None and len(final) == len(self._written_header):
            self._file.seek(self._place)
            self._file.write(final)
            self._file.seek(0, os.SEEK_END)
        elif final != self._written_header:
            self._file.write(final)
        self._file.write(b"\n")
        self._file.flush()


def write_csv(path: AnyPath, columns: Columns, header: dict[str, Any]) -> None:
    with atomic_file(path) as file:
        writer = CsvWriter(file, header)
        writer.write(columns)
        writer.finish()
