"""From a block of points to columns of results."""

import collections
import dataclasses
import itertools
import math
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from radcorr._core.precision import bits_for, exported, mpmath_at
from radcorr._delta.delta import compute_delta
from radcorr._delta.evaluation import PointError
from radcorr._delta.options import Options
from radcorr._delta.scan.grid import Block, Source
from radcorr._delta.scan.quantities import ROW_CHOICES, ROW_NUMBERS, UNITS, VERDICTS, column_of
from radcorr._validity.causes import labels

_MARK_HINT = "--mark-invalid would keep such points as marked rows"


@dataclasses.dataclass
class Rows:
    """The results of a block. Numbers are flat arrays in the units of the files; NaN is a missing one."""

    numbers: dict[str, np.ndarray]
    soft_frame: str | list[str]
    problems: dict[int, str]  # by row
    carried: dict[str, list[str]]
    cause_bits: np.ndarray

    def __len__(self) -> int:
        return len(self.cause_bits)

    @property
    def valid(self) -> np.ndarray:
        valid = np.ones(len(self), dtype=bool)
        valid[list(self.problems)] = False
        return valid

    @property
    def sound(self) -> np.ndarray:
        return self.valid & (self.cause_bits == 0)

    @property
    def causes(self) -> list[str]:
        return labels(self.cause_bits).tolist()

    def only_sound(self) -> "Rows":
        kept = self.sound

        def texts(cells: list[str]) -> list[str]:
            return list(itertools.compress(cells, kept))

        numbers = {name: column[kept] for name, column in self.numbers.items()}
        frame = self.soft_frame if isinstance(self.soft_frame, str) else texts(self.soft_frame)
        carried = {name: texts(cells) for name, cells in self.carried.items()}
        return Rows(numbers, frame, {}, carried, self.cause_bits[kept])


def _in_degrees(radians: np.ndarray, digits: int | None) -> np.ndarray:
    if digits is None:
        return np.degrees(radians)
    with mpmath_at(bits_for(digits + 10)) as mp:
        return np.array([exported(mp.degrees(mp.convert(angle))) for angle in radians], dtype=object)


def _groups(block: Block) -> Iterator[tuple[np.ndarray, dict[str, Any]]]:
    """The readable rows of a file, by the settings that `delta` takes once for a call."""
    readable = np.ones(block.shape, dtype=bool)
    readable[list(block.problems)] = False
    if not block.settings:
        if readable.any():
            yield np.flatnonzero(readable), {}
        return
    groups = collections.defaultdict(list)
    cuts = block.settings.get("soft_cut", [])
    keys = block.settings | ({"soft_cut": [cut and "%" for cut in cuts]} if cuts else {})
    for row, key in enumerate(zip(*keys.values(), strict=True)):
        if readable[row]:
            groups[key].append(row)
    for key, rows in groups.items():
        settings = {name: value for name, value in zip(keys, key, strict=True) if value is not None}
        if "soft_cut" in settings:  # percentages may differ within a call
            settings["soft_cut"] = [cuts[row] for row in rows]
        yield np.array(rows), settings


@dataclasses.dataclass
class Calculator:
    """`names` are the columns wanted."""

    source: Source
    options: Options
    names: Collection[str]

    @property
    def _dtype(self) -> type:
        return object if self.options.digits else float

    @property
    def _numeric(self) -> set[str]:
        return set(self.names).difference(VERDICTS)

    def _call(self, block: Block, given: dict[str, Any], rows: np.ndarray | None) -> Rows:
        choices = {name: given.pop(name) for name in ROW_CHOICES if name in given}
        try:
            result = compute_delta(dataclasses.replace(self.options, **choices), **given)
        except PointError as error:
            row = error.index if rows is None else rows[error.index]
            raise self.source.locate(block, row, f"{error.cause} ({_MARK_HINT})") from None
        numbers = {name: np.ravel(getattr(result, name)) for name in self._numeric}
        for name in numbers.keys() - given.keys():
            if UNITS[name] == "deg":
                numbers[name] = _in_degrees(numbers[name], self.options.digits)
        marked = np.flatnonzero(~np.ravel(result.valid)).tolist() if self.options.invalid == "mark" else []
        reasons = np.ravel(result.problem if marked else [])
        problems = {row: str(reasons[row]) for row in marked}
        return Rows(numbers, result.soft_frame, problems, block.carried, result._cause_bits.ravel())

    def _by_group(self, block: Block) -> Rows:
        numbers: dict[str, np.ndarray] = {
            name: np.full(block.shape, math.nan, self._dtype) for name in self._numeric
        }
        frames, problems = np.full(block.shape, "", object), dict(block.problems)
        bits = np.zeros(block.shape, int)
        for rows, settings in _groups(block):
            given = {name: array[rows] for name, array in block.numbers.items()}
            part = self._call(block, given | settings, rows)
            for name, array in numbers.items():
                array[rows] = part.numbers[name]
            frames[rows], bits[rows] = part.soft_frame, part.cause_bits
            problems.update((int(rows[row]), cause) for row, cause in part.problems.items())
        return Rows(numbers, frames.tolist(), problems, block.carried, bits)

    def __call__(self, block: Block) -> Rows:
        if block.problems and self.options.invalid == "raise":
            row = min(block.problems)
            raise self.source.locate(block, row, block.problems[row])
        plain = not block.problems and not block.settings
        rows = self._call(block, block.numbers, None) if plain else self._by_group(block)
        # What was given goes back as it came, in marked rows too.
        for name, array in block.numbers.items():
            if name not in block.settings and name not in ROW_NUMBERS:
                rows.numbers[column_of(name)] = np.broadcast_to(
                    array.astype(self._dtype), block.shape
                ).ravel()
        return rows
