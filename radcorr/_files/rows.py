"""Turning columns into rows of text quickly, for CSV and JSON."""

import itertools
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import orjson

Columns = Mapping[str, Any]
"""Arrays or lists of one length, by name. A single string stands for the same text in every row."""


class Digits(str):
    """A number with more digits than float64 holds. It is empty where the number is missing."""


def row_count(columns: Columns) -> int:
    return next(len(column) for column in columns.values() if not isinstance(column, str))


def is_float(column: Any) -> bool:
    return isinstance(column, np.ndarray) and column.dtype.kind == "f"


class Spelling(NamedTuple):
    """How a format writes one cell, and a missing number."""

    cell: Callable[[Any], bytes]
    missing: bytes


def _float_rows(columns: Sequence[np.ndarray], missing: bytes) -> list[bytes]:
    # orjson prints the shortest decimals that read back exactly, many times faster than repr.
    block = np.stack(columns, axis=1, dtype=float)
    text = orjson.dumps(block, option=orjson.OPT_SERIALIZE_NUMPY)
    if not np.isfinite(block).all():
        text = text.replace(b"null", missing)
    return text[2:-2].split(b"],[")


def _cells(column: Any, size: int, spelling: Spelling) -> list[bytes]:
    if isinstance(column, str):
        return [spelling.cell(column)] * size
    items = column.tolist() if isinstance(column, np.ndarray) else column
    spelled = {item: spelling.cell(item) for item in set(items)}
    return [spelled[item] for item in items]


def joined_rows(columns: Columns, spelling: Spelling) -> list[bytes]:
    """Each row, as its cells with commas between them."""
    size = row_count(columns)
    if size == 0:
        return []
    pieces = []
    for numeric, group in itertools.groupby(columns.values(), is_float):
        if numeric:
            pieces.append(_float_rows(list(group), spelling.missing))
        else:
            pieces.extend(_cells(column, size, spelling) for column in group)
    return list(map(b",".join, zip(*pieces, strict=True)))
