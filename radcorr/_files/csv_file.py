"""CSV that pandas and spreadsheets open as it is: one heading row and no comment lines.

The provenance is JSON in the first row of a last column of that name.
"""

import itertools
import math
import re
from typing import Any, BinaryIO

import numpy as np
import orjson

from radcorr._files.atomic import AnyPath, atomic_file
from radcorr._files.json_file import json_text
from radcorr._files.rows import Columns, row_count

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


def _is_float(column: Any) -> bool:
    return isinstance(column, np.ndarray) and column.dtype.kind == "f"


def _float_rows(columns: list[np.ndarray]) -> list[bytes]:
    # orjson prints the shortest decimals that read back exactly, many times faster than repr.
    block = np.stack(columns, axis=1, dtype=float)
    text = orjson.dumps(block, option=orjson.OPT_SERIALIZE_NUMPY)
    if not np.isfinite(block).all():
        text = text.replace(b"null", b"")
    return text[2:-2].split(b"],[")


def _cells(column: Any, size: int) -> list[bytes]:
    if isinstance(column, str):
        return [csv_cell(column)] * size
    items = column.tolist() if isinstance(column, np.ndarray) else column
    spelled = {item: csv_cell(item) for item in set(items)}
    return [spelled[item] for item in items]


def _rows(columns: Columns) -> list[bytes]:
    """Each row, as its cells with commas between them."""
    size = row_count(columns)
    if size == 0:
        return []
    pieces = []
    for numeric, group in itertools.groupby(columns.values(), _is_float):
        run = list(group)
        pieces += [_float_rows(run)] if numeric else [_cells(column, size) for column in run]
    return list(map(b",".join, zip(*pieces, strict=True)))


class CsvWriter:
    """Writes a table a block of rows at a time."""

    def __init__(self, file: BinaryIO, header: dict[str, Any]) -> None:
        self._file = file
        self._provenance = csv_cell(json_text(header, indent=None))
        self._started = False

    def write(self, columns: Columns) -> None:
        if not self._started:
            self._file.write(b",".join(map(csv_cell, [*columns, "provenance"])) + b"\n")
            self._started = True
        rows = _rows(columns)
        if rows and self._provenance:
            self._file.write(rows.pop(0) + b"," + self._provenance + b"\n")
            self._provenance = b""
        self._file.write(b",\n".join([*rows, b""]))

    def finish(self) -> None:
        self._file.flush()


def write_csv(path: AnyPath, columns: Columns, header: dict[str, Any]) -> None:
    with atomic_file(path) as file:
        CsvWriter(file, header).write(columns)
