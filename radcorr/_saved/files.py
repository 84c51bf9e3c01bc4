"""The record and the columns of a JSON, CSV or NPZ file that radcorr wrote."""

import contextlib
import csv
import io
import json
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from coding.errors import InputError
from radcorr._io.atomic import AnyPath
from radcorr._io.cells import DecimalMarks
from radcorr._io.csv_file import cell_text
from radcorr._io.text import read_text

Content = tuple[dict[str, Any], dict[str, np.ndarray]]
_LONGEST = 1 << 32  # characters
_TRUTH = {"true": True, "false": False}


def _with_digits(name: str, cells: Sequence[Any], digits: bool) -> Iterator[tuple[str, np.ndarray]]:
    """A column of numbers, or else as it is. With `digits`, their text follows as in an NPZ file."""
    if all(isinstance(cell, bool) for cell in cells):
        yield name, np.array(cells, dtype=bool)
        return
    try:
        numbers = np.array([np.nan if cell in (None, "") else cell for cell in cells], dtype=float)
    except ValueError:
        numbers = None
    text = (
        np.array(["" if cell is None else str(cell) for cell in cells]) if digits or numbers is None else None
    )
    yield name, text if numbers is None else numbers  # type: ignore[misc]
    if digits and numbers is not None:
        yield f"{name}_text", text  # type: ignore[misc]


def _columns(cells: dict[str, Sequence[Any]], record: dict[str, Any]) -> dict[str, np.ndarray]:
    columns: dict[str, np.ndarray] = {}
    for name, column in cells.items():
        if name in ("histogram", "unit", "y_unit", "causes", "problem"):  # text, even if all of it is empty
            columns[name] = np.array([cell or "" for cell in column], dtype=str)
        else:
            columns.update(_with_digits(name, column, bool(record.get("digits"))))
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


def _from_csv(text: str) -> Content:
    """A spreadsheet may have changed the delimiter, the decimal mark and the case of true and false."""
    delimiter = max(",;\t", key=text.partition("\n")[0].count)
    limit = csv.field_size_limit(max(csv.field_size_limit(), min(len(text), 2**31 - 1)))
    try:
        headings, *rows = (row for row in csv.reader(io.StringIO(text), delimiter=delimiter) if any(row))
    finally:
        csv.field_size_limit(limit)
    if not text.endswith("\n") and len(rows[-1]) < len(headings):
        raise ValueError("cut short")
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


def _from_npz(path: AnyPath) -> Content:
    with np.load(path, allow_pickle=False) as archive:
        arrays = dict(archive)
    record = json.loads(str(arrays.pop("provenance")))
    size = len(next((array for array in arrays.values() if array.ndim), ()))
    return record, {name: array if array.ndim else np.full(size, array) for name, array in arrays.items()}


def read_saved(path: AnyPath) -> Content:
    """By its content, whatever its name. A file of another kind raises some exception of its reader."""
    with open(path, "rb") as file:
        if file.read(4) == b"PK\x03\x04":
            return _from_npz(path)
    text = read_text(path, _LONGEST).lstrip()
    if not text:
        raise InputError(f"{path} is empty")
    return _from_json(text) if text.startswith("{") else _from_csv(text)
