"""A block of rows, as the writers of tables take it."""

from collections.abc import Mapping
from typing import Any

Columns = Mapping[str, Any]
"""Arrays or lists of one length, by name. A single string stands for the same text in every row."""


def row_count(columns: Columns) -> int:
    return next(len(column) for column in columns.values() if not isinstance(column, str))
