"""A block of rows, as the writers of tables take it."""

from collections.abc import Iterator, Mapping
from typing import Any

Columns = Mapping[str, Any]
"""Arrays or lists of one length, by name. A single string stands for the same text in every row."""

_ROWS_AT_ONCE = 1024  # their text stays in the processor's cache


def rows_of(columns: Columns, start: int, stop: int) -> Columns:
    return {name: cells if isinstance(cells, str) else cells[start:stop] for name, cells in columns.items()}


def length(columns: Columns) -> int:
    return next((len(column) for column in columns.values() if not isinstance(column, str)), 0)


def short_runs(columns: Columns) -> Iterator[tuple[int, Columns]]:
    """The block in slices, each with its number of rows."""
    size = length(columns)
    for start in range(0, size, _ROWS_AT_ONCE):
        stop = min(start + _ROWS_AT_ONCE, size)
        yield stop - start, rows_of(columns, start, stop)
