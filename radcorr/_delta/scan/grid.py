"""The points of a scan, a block at a time: here, those of a grid."""

import dataclasses
from collections.abc import Iterator
from typing import Any, Protocol

import numpy as np

from coding.errors import InputError, LimitError
from radcorr._core.ranges import Steps, Values
from radcorr._core.units import MOST_STEPS
from radcorr._delta.scan.quantities import Axes

# Rounding 179.999° or an energy near threshold to float64 costs digits, so small scans keep what was typed.
EXACT_UP_TO = 4096


@dataclasses.dataclass
class Block:
    """Points for one call of `delta`. Numbers are Fractions, or floats in a large float64 scan."""

    numbers: dict[str, np.ndarray]  # arguments of `delta`, which broadcast
    # The rest come only from a file, with one item for each row.
    settings: dict[str, list[Any]] = dataclasses.field(default_factory=dict)  # other arguments, or None
    carried: dict[str, list[str]] = dataclasses.field(default_factory=dict)
    problems: dict[int, str] = dataclasses.field(default_factory=dict)  # rows that could not be read
    lines: list[int] = dataclasses.field(default_factory=list)

    @property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(*(array.shape for array in self.numbers.values()))


class Source(Protocol):
    axes: Axes
    size: int | None  # may be an estimate
    units: dict[str, str]  # as the user wrote them

    def blocks(self, most: int) -> Iterator[Block]: ...

    def extremes(self) -> Block | None:
        """A few points that are likely to be out of range if any is, to try before a long scan."""

    def locate(self, block: Block, row: int, cause: str) -> InputError:
        """The error for one bad point."""


class Grid:
    """Every point at every energy; the point changes fastest."""

    def __init__(self, axes: Axes, energies: Values, points: Values, digits: int | None) -> None:
        self.axes, self.energies, self.points, self._digits = axes, energies, points, digits
        self.units = {axes.energy: energies.unit, axes.point: points.unit}
        size = len(energies) * len(points)
        if size > MOST_STEPS:
            raise LimitError(f"the grid has {size:.3g} points; the limit is {MOST_STEPS:.0e}")
        self.size: int | None = size
        self._exact = bool(digits) or size <= EXACT_UP_TO

    def _array(self, values: Values, start: int, stop: int) -> np.ndarray:
        if self._exact or len(values) == 1:
            return np.array(values.fractions(start, stop, self._digits or 0), dtype=object)
        return values.floats(start, stop)

    def blocks(self, most: int) -> Iterator[Block]:
        width = min(len(self.points), most)
        height = most // width
        for top in range(0, len(self.energies), height):
            energies = self._array(self.energies, top, top + height)
            for left in range(0, len(self.points), width):
                points = self._array(self.points, left, left + width)
                yield Block({self.axes.energy: energies[:, None], self.axes.point: points[None, :]})

    def extremes(self) -> Block | None:
        def ends(values: Values) -> np.ndarray:

            every = [end for part in values.parts for end in (part.first, part.last)[: part.size]]
            return self._array(Values((Steps(min(every), max(every), min(len(values), 2)),)), 0, 2)

        return Block(
            {self.axes.energy: ends(self.energies)[:, None], self.axes.point: ends(self.points)[None, :]}
        )

    def locate(self, block: Block, row: int, cause: str) -> InputError:
        return InputError(cause)  # it names the value
