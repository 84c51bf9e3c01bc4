"""Keeping as much of a scan as a plot can show, in bounded memory."""

from collections.abc import Sequence

import numpy as np

from radcorr._delta.scan.compute import Rows
from radcorr._delta.scan.grid import Grid, Source

_MOST_ALONG_AN_AXIS = 500
_MOST_SCATTERED = 50_000


def spread(size: int, most: int) -> np.ndarray:
    """At most so many indices below `size`, evenly spaced, with both ends."""
    return np.unique(np.linspace(0, size - 1, min(size, most)).round().astype(np.int64))


class Sample:
    """An even subgrid of a grid, or every n-th row of a file."""

    def __init__(self, source: Source, names: Sequence[str], only_sound: bool) -> None:
        self._only_sound = only_sound
        self.columns = {name: np.empty(0) for name in names}
        self._seen, self._stride = 0, 1
        self._wanted: np.ndarray | None = None
        if isinstance(source, Grid):
            width = len(source.points)
            down, across = (spread(size, _MOST_ALONG_AN_AXIS) for size in (len(source.energies), width))
            self._wanted = (down[:, None] * width + across).ravel()

    def write(self, rows: Rows) -> None:
        start, self._seen = self._seen, self._seen + len(rows)
        if self._wanted is None:
            kept = np.arange(-start % self._stride, len(rows), self._stride)
        else:
            low, high = np.searchsorted(self._wanted, [start, self._seen])
            kept = self._wanted[low:high] - start
        if self._only_sound:
            kept = kept[rows.sound[kept]]
        for name, column in self.columns.items():
            self.columns[name] = np.concatenate([column, rows.numbers[name][kept].astype(float)])
        while self._wanted is None and self._seen > self._stride * _MOST_SCATTERED:
            self._stride *= 2
            self.columns = {name: column[::2] for name, column in self.columns.items()}
