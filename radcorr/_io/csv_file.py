"""CSV that pandas and spreadsheets open as it is: one heading row and no comment lines.

The provenance is JSON in the first row of a last column of that name.
"""

import itertools
import math
import re
from typing import Any, BinaryIO

import numpy as np
import orjson

from radcorr._io.atomic import AnyPath, atomic_file
from radcorr._io.json_file import json_text
from radcorr._io.rows import Columns, rows_of, short_runs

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
    """The rows, each with an empty last cell for the provenance."""
    runs = [(numeric, list(run)) for numeric, run in itertools.groupby(columns.values(), _is_float)]
    if [numeric for numeric, _ in runs] == [False, True, False]:
        (_, before), (_, floats), (_, after) = runs
        if all(isinstance(text, str) and "[" not in text for text in before + after):
            # The usual long table needs no work per row: the same text goes between every two.
            head, tail = b",".join(map(csv_cell, before)) + b",", b"," + b",".join(map(csv_cell, after))
            text = _float_text(floats).replace(b"]", tail).replace(b"[", b"\n" + head)
            return b"".join([head, text, tail, b",\n"])
    pieces = []
    for numeric, run in runs:
        pieces += [_float_text(run).split(b"],[")] if numeric else [_cells(column, size) for column in run]
    return b",\n".join([*map(b",".join, zip(*pieces, strict=True)), b""])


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
        for size, run in short_runs(columns):
            lines = _lines(run, size)
            if self._provenance:
                end = len(_lines(rows_of(run, 0, 1), 1)) - 1  # a cell may hold a line break
                lines, self._provenance = lines[:end] + self._provenance + lines[end:], b""
            self._file.write(lines)

    def finish(self) -> None:
        self._file.flush()


def write_csv(path: AnyPath, columns: Columns, header: dict[str, Any]) -> None:
    with atomic_file(path) as file:
        CsvWriter(file, header).write(columns)
