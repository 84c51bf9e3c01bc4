"""The results of a scan as CSV, JSON or NPZ, written a block at a time."""

import contextlib
import dataclasses
from fractions import Fraction
from typing import Any, BinaryIO

import numpy as np

from radcorr._core.precision import bits_for, mpmath_at
from radcorr._delta.scan.compute import Rows
from radcorr._delta.scan.quantities import VERDICTS, heading
from radcorr._io.csv_file import CsvWriter
from radcorr._io.npz_file import NpzWriter
from radcorr._io.records import JsonRecordWriter

_ESTIMATES = ("error", "born_error")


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


class DataWriter(contextlib.ExitStack):
    """A context that writes rows as "csv", "json" or "npz"."""

    def __init__(self, file: BinaryIO, kind: str, contents: Contents) -> None:
        super().__init__()
        self._contents, self._in_arrays = contents, kind == "npz"
        self._target: CsvWriter | JsonRecordWriter | NpzWriter
        if self._in_arrays:
            self._target = self.enter_context(NpzWriter(file, contents.header))
        elif kind == "csv":
            self._target = CsvWriter(file, contents.header)
        else:
            self._target = JsonRecordWriter(file, contents.header, "points")

    def _numbers(self, name: str, numbers: np.ndarray) -> dict[str, Any]:
        if not self._contents.digits:
            return {heading(name): numbers}
        texts = decimals(name, numbers, self._contents.digits)
        if not self._in_arrays:
            return {heading(name): texts}
        return {heading(name): numbers.astype(float), heading(name) + "_text": [t or "nan" for t in texts]}

    def write(self, rows: Rows) -> None:
        contents = self._contents
        columns: dict[str, Any] = {"process": contents.header["process"]}
        for name in contents.numeric:
            columns |= self._numbers(name, rows.numbers[name])
        frames: Any = rows.soft_frame
        if self._in_arrays:
            frames = contents.header["soft_frame"] or np.broadcast_to(np.array(frames), len(rows))
        columns["soft_frame"] = frames
        if contents.mark_invalid:
            # Text arrays have one width, so a cause for every row would dwarf the numbers.
            causes = [rows.problems[row] for row in sorted(rows.problems)]
            columns |= {"valid": rows.valid, "problem": causes if self._in_arrays else problem_column(rows)}
        self._target.write(columns | contents.verdicts(rows) | rows.carried)

    def finish(self) -> None:
        self._target.finish()
