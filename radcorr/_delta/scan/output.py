"""The results of a scan as CSV, JSON or NPZ, written a block at a time."""

import contextlib
import dataclasses
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, BinaryIO, Protocol

import numpy as np

from radcorr._core.precision import bits_for, mpmath_at
from radcorr._delta.scan.compute import Rows
from radcorr._delta.scan.quantities import VERDICTS, heading
from radcorr._io.csv_file import CsvWriter
from radcorr._io.npz_file import NpzWriter
from radcorr._io.records import JsonRecordWriter

_ESTIMATES = ("error", "born_error")


class Writer(Protocol):
    def write(self, rows: Rows) -> None: ...

    def finish(self) -> None: ...


@dataclasses.dataclass(frozen=True)
class Contents:
    """What an output holds."""

    names: list[str]
    header: dict[str, Any]
    digits: int | None
    mark_invalid: bool

    @property
    def numeric(self) -> list[str]:
        return [name for name in self.names if name not in VERDICTS]

    def verdicts(self, rows: Rows) -> dict[str, Any]:
        return {name: getattr(rows, name) for name in self.names if name in VERDICTS}


def decimals(name: str, numbers: np.ndarray, digits: int, unit: Fraction = Fraction(1)) -> list[str | None]:
    """High-precision numbers as text; None where one is missing."""
    with mpmath_at(bits_for(digits + 10)) as mp:
        shown = 2 if name in _ESTIMATES else digits
        converted = (mp.convert(x) / mp.convert(unit) for x in numbers)
        return [mp.nstr(x, shown) if mp.isfinite(x) else None for x in converted]


def problem_column(rows: Rows) -> str | list[str]:
    return [rows.problems.get(row, "") for row in range(len(rows))] if rows.problems else ""


@dataclasses.dataclass
class _TextOutput:
    target: CsvWriter | JsonRecordWriter
    contents: Contents

    def write(self, rows: Rows) -> None:
        contents = self.contents
        columns: dict[str, Any] = {"process": contents.header["process"]}
        for name in contents.numeric:
            numbers = rows.numbers[name]
            columns[heading(name)] = decimals(name, numbers, contents.digits) if contents.digits else numbers
        columns["soft_frame"] = rows.soft_frame
        if contents.mark_invalid:
            columns |= {"valid": rows.valid, "problem": problem_column(rows)}
        self.target.write(columns | contents.verdicts(rows) | rows.carried)

    def finish(self) -> None:
        self.target.finish()


@dataclasses.dataclass
class _NpzOutput:
    target: NpzWriter
    contents: Contents

    def write(self, rows: Rows) -> None:
        contents = self.contents
        arrays: dict[str, Any] = {"process": contents.header["process"]}
        for name in contents.numeric:
            arrays[heading(name)] = np.asarray(rows.numbers[name], dtype=float)
            if contents.digits:
                texts = decimals(name, rows.numbers[name], contents.digits)
                arrays[heading(name) + "_text"] = [text or "nan" for text in texts]
        frame = contents.header["soft_frame"]
        arrays["soft_frame"] = frame or np.broadcast_to(np.array(rows.soft_frame), len(rows))
        if contents.mark_invalid:
            # Text arrays have one width, so a cause for every row would dwarf the numbers.
            causes = [rows.problems[row] for row in sorted(rows.problems)]
            arrays |= {"valid": rows.valid, "problem": np.array(causes, dtype=str)}
        self.target.write(arrays | contents.verdicts(rows) | rows.carried)

    def finish(self) -> None:
        self.target.finish()


@contextlib.contextmanager
def data_writer(file: BinaryIO, kind: str, contents: Contents) -> Iterator[Writer]:
    if kind == "npz":
        with NpzWriter(file, contents.header) as target:
            yield _NpzOutput(target, contents)
    elif kind == "csv":
        yield _TextOutput(CsvWriter(file, contents.header), contents)
    else:
        yield _TextOutput(JsonRecordWriter(file, contents.header, "points"), contents)
