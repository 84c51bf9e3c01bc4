"""CSV that pandas and spreadsheets open as it is: one heading row and no comment lines.

The provenance is JSON in the first row of a last column of that name.
"""

import math
import re
from typing import Any, BinaryIO

from radcorr._files.atomic import AnyPath, atomic_file
from radcorr._files.json_file import json_text
from radcorr._files.rows import Columns, Spelling, joined_rows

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
        rows = joined_rows(columns, Spelling(csv_cell, missing=b""))
        if rows and self._provenance:
            self._file.write(rows.pop(0) + b"," + self._provenance + b"\n")
            self._provenance = b""
        self._file.write(b",\n".join([*rows, b""]))

    def finish(self) -> None:
        self._file.flush()


def write_csv(path: AnyPath, columns: Columns, header: dict[str, Any]) -> None:
    with atomic_file(path) as file:
        CsvWriter(file, header).write(columns)
