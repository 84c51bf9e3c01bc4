"""The record and the columns of any file that radcorr wrote."""

import contextlib
import csv
import gzip
import io
import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from coding.errors import InputError
from radcorr._io.atomic import AnyPath
from radcorr._io.cells import DecimalMarks
from radcorr._io.csv_file import cell_text
from radcorr._io.text import read_text
from radcorr._saved.event_files import from_hepmc, from_les_houches

Content = tuple[dict[str, Any], dict[str, np.ndarray]]
_LONGEST = 1 << 32  # characters
_GZIP, _ZIP = b"\x1f\x8b", b"PK"
_TEXT = ("histogram", "unit", "y_unit", "causes", "problem")  # even if all their cells are empty
_LABEL = re.compile(r"0\d+|\d{16,}")  # digits that a float would not keep
_TRUTH = {"true": True, "false": False}


def _numbers(name: str, cells: Sequence[Any]) -> np.ndarray | None:
    if name in _TEXT or any(isinstance(cell, str) and _LABEL.fullmatch(cell) for cell in cells):
        return None
    try:
        return np.array([np.nan if cell in (None, "") else cell for cell in cells], dtype=float)
    except ValueError:
        return None


def _columns(table: Mapping[str, Sequence[Any]], record: dict[str, Any]) -> dict[str, np.ndarray]:
    """With `digits`, a column of numbers has its text beside it, as in an NPZ file."""
    columns = {}
    for name, cells in table.items():
        if all(isinstance(cell, bool) for cell in cells):
            columns[name] = np.array(cells, dtype=bool)
            continue
        if (numbers := _numbers(name, cells)) is not None:
            columns[name] = numbers
        if numbers is None or record.get("digits"):
            text = ["" if cell is None else str(cell) for cell in cells]
            columns[name if numbers is None else f"{name}_text"] = np.array(text)
    return columns


def _from_json(text: str) -> Content:
    record = json.loads(text)
    if record.keys() == {"variables", "propagators", "terms"}:  # `apart` writes no header
        return {"format": "radcorr-apart", "format_version": 1, **record}, {}
    cells = {}
    if record.get("format") == "radcorr-scan":
        rows = record.pop("points")
        cells = {name: [row[name] for row in rows] for name in (rows[0] if rows else ())}
    elif record.get("format") == "radcorr-g2":
        cells = {
            name: np.atleast_1d(record.pop(name)).tolist() for name in ("boson", "mass_gev", "a", "a_heavy")
        }
    return record, _columns(cells, record)


def _csv_rows(text: str) -> tuple[list[list[str]], str]:
    """From the headings on, with the delimiter. The record's cell may be longer than Python expects."""
    text = text[text.rfind("\n", 0, text.lower().index("provenance")) + 1 :]
    delimiter = max(",;\t|", key=text.partition("\n")[0].count)
    limit = csv.field_size_limit(max(csv.field_size_limit(), min(len(text), 2**31 - 1)))
    try:
        rows = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        return [row for row in rows if any(map(str.strip, row))], delimiter
    finally:
        csv.field_size_limit(limit)


def _from_csv(text: str) -> Content:
    """A spreadsheet may have changed the delimiter, the decimal mark and the case of words."""
    (headings, *rows), delimiter = _csv_rows(text)
    if not text.endswith("\n") and len(rows[-1]) < len(headings):
        raise ValueError("cut short")
    if "provenance" not in (headings := [name.strip() for name in headings]):
        headings = [name.lower().replace(" ", "_") for name in headings]
    cells: dict[str, Any] = {
        name: [row[i] if i < len(row) else "" for row in rows] for i, name in enumerate(headings) if name
    }
    record = json.loads([cell for cell in cells.pop("provenance") if cell][-1])
    marks = DecimalMarks(delimiter)
    for name, column in cells.items():
        if all(cell.lower() in _TRUTH for cell in column):
            cells[name] = [_TRUTH[cell.lower()] for cell in column]
            continue
        if any("," in cell for cell in column):
            with contextlib.suppress(ValueError):  # it is text
                pointed = [marks.with_point(cell, name) for cell in column]
                np.array([cell for cell in pointed if cell], dtype=float)
                column = pointed
        cells[name] = [cell_text(cell) for cell in column]
    return record, _columns(cells, record)


def _from_npz(file: Any) -> Content:
    """A single value is a column of a scan, and part of the record elsewhere."""
    with np.load(file, allow_pickle=False) as archive:
        arrays = dict(archive)
    record = json.loads(str(arrays.pop("provenance")))
    columns = {name: array for name, array in arrays.items() if array.ndim}
    singles = {name: array.item() for name, array in arrays.items() if not array.ndim}
    if record["format"] != "radcorr-scan":
        return singles | record, columns
    size = len(next(iter(columns.values())))
    return record, columns | {name: np.full(size, value) for name, value in singles.items()}


def read_saved(path: AnyPath) -> Content:
    """By its content, whatever its name. A file of another kind raises some exception of its reader."""
    with open(path, "rb") as file:
        start = file.read(2)
        file.seek(0)
        if start == _GZIP:
            packed = gzip.decompress(file.read())
            return _from_npz(io.BytesIO(packed)) if packed.startswith(_ZIP) else _from_text(packed.decode())
        if start == _ZIP:
            return _from_npz(file)
    if not (text := read_text(path, _LONGEST).lstrip()):
        raise InputError(f"{path} is empty")
    return _from_text(text)


def _from_text(text: str) -> Content:
    readers = {"{": _from_json, "HepMC::": from_hepmc, "<LesHouchesEvents": from_les_houches}
    return next((reader for start, reader in readers.items() if text.startswith(start)), _from_csv)(text)
