"""A JSON object with one long list of records, written a block at a time."""

import itertools
from collections.abc import Iterable
from typing import Any, BinaryIO

import numpy as np
import orjson

from radcorr._files.json_file import json_text
from radcorr._files.rows import Columns, row_count

_RECORDS_AT_ONCE = 4096


def _items(column: Any, start: int, stop: int) -> Iterable[Any]:
    if isinstance(column, str):
        return itertools.repeat(column, stop - start)
    return column[start:stop].tolist() if isinstance(column, np.ndarray) else column[start:stop]


class JsonRecordWriter:
    """The members of `header`, then under `key` a record for each row, one to a line. NaN becomes null."""

    def __init__(self, file: BinaryIO, header: dict[str, Any], key: str) -> None:
        self._file = file
        self._opening = json_text({**header, key: []}).removesuffix("]\n}").encode()
        self._started = False

    def write(self, columns: Columns) -> None:
        size = row_count(columns)
        for start in range(0, size, _RECORDS_AT_ONCE):
            stop = min(start + _RECORDS_AT_ONCE, size)
            rows = zip(*(_items(column, start, stop) for column in columns.values()), strict=True)
            records = [orjson.dumps(dict(zip(columns, row, strict=True))) for row in rows]
            self._file.write(
                (b"," if self._started else self._opening) + b"\n    " + b",\n    ".join(records)
            )
            self._started = True

    def finish(self) -> None:
        self._file.write((b"" if self._started else self._opening) + b"\n  ]\n}\n")
        self._file.flush()
