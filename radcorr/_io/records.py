"""A JSON object with one long list of records, written a block at a time."""

import itertools
from collections.abc import Iterable
from typing import Any, BinaryIO

import numpy as np
import orjson

from radcorr._io.json_file import json_text
from radcorr._io.rows import Columns, short_runs


def _items(column: Any, size: int) -> Iterable[Any]:
    if isinstance(column, str):
        return itertools.repeat(column, size)
    return column.tolist() if isinstance(column, np.ndarray) else column


class JsonRecordWriter:
    """The members of `header`, then under `key` a record for each row, one to a line. NaN becomes null.

    Members that the header gains before `finish` follow the list.
    """

    def __init__(self, file: BinaryIO, header: dict[str, Any], key: str) -> None:
        self._file, self._header, self._early = file, header, set(header)
        self._opening = json_text({**header, key: []}).removesuffix("]\n}").encode()
        self._started = False

    def write(self, columns: Columns) -> None:
        # Text cannot imitate the start of a record, as its quotes are escaped.
        start = b"{" + orjson.dumps(next(iter(columns))) + b":"
        for size, run in short_runs(columns):
            rows = zip(*(_items(column, size) for column in run.values()), strict=True)
            text = orjson.dumps([dict(zip(run, row, strict=True)) for row in rows])[1:-1]
            self._file.write(b"," if self._started else self._opening)
            self._file.write(text.replace(start, b"\n    " + start))
            self._started = True

    def finish(self) -> None:
        late = {key: value for key, value in self._header.items() if key not in self._early}
        closing = b"," + json_text(late)[1:].encode() if late else b"\n}"
        self._file.write((b"" if self._started else self._opening) + b"\n  ]" + closing + b"\n")
        self._file.flush()
