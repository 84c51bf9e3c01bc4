"""A second map, in front of a grid, in which each variable depends on the earlier ones.

A grid is a product of one density for each variable. A narrow cut accepts a thin sheet that runs across the
variables, and a product leaves stretches of it nearly bare; their events are then rare and huge. Here the
cube is cut into cells by the earlier variables, and each cell has its own edges for the next one.
"""

import math

import numpy as np

from radcorr._sampling import grid

BINS = 64
# For each variable, the slices into which each earlier one is cut.
_SLICES = ((), (32,), (16, 8), (16, 8))
_FIRST_ROWS = np.cumsum([0, *map(math.prod, _SLICES)])
_STEPS = np.linspace(0, 1, BINS + 1)
_SMOOTHING = np.hanning(7)
_DEFENSIVE = 0.2
_TRUSTED = 10  # events; a cell with this many is half adapted


def identities(parts: int) -> np.ndarray:
    """For each part, a row of even edges for each cell of each variable."""
    return np.tile(_STEPS, (parts, _FIRST_ROWS[-1], 1))


def _rows(variable: int, points: np.ndarray) -> np.ndarray:
    cell = np.zeros(points.shape[1], dtype=np.intp)
    for slices, earlier in zip(_SLICES[variable], points, strict=False):
        cell = cell * slices + (earlier * slices).astype(np.intp)
    return cell + _FIRST_ROWS[variable]


def mapped(table: np.ndarray, uniform: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Points of the unit cube, and the Jacobian of each variable."""
    points, jacobians = uniform.copy(), np.empty((len(_SLICES), uniform.shape[1]))
    for variable, jacobian in enumerate(jacobians):
        points[variable], jacobian[:] = grid.through_edges(table, uniform[variable], _rows(variable, points))
    return points, jacobians


def through(table: np.ndarray, edges: np.ndarray, uniform: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Points and their Jacobians, from a refinement and then its grid."""
    inner, jacobians = mapped(table, uniform)
    points, jacobian = grid.mapped(edges, inner)
    return points, jacobian * jacobians.prod(axis=0)


class Evidence:
    """The squared weights so far, by cell and bin."""

    def __init__(self) -> None:
        self._squares = np.zeros((2, _FIRST_ROWS[-1], BINS))
        self._hits = np.zeros((2, _FIRST_ROWS[-1]))

    def add(self, points: np.ndarray, jacobians: np.ndarray, squares: np.ndarray) -> None:
        """What `mapped` returned, and the squared weights there: sharp, and blurred."""
        for variable, jacobian in enumerate(jacobians):
            rows = _rows(variable, points)
            index = rows * BINS + (points[variable] * BINS).astype(np.intp)
            for square, sums, hits in zip(squares, self._squares, self._hits, strict=True):
                sums += np.bincount(index, square / jacobian, sums.size).reshape(sums.shape)
                hits += np.bincount(rows, square > 0, len(hits))

    def table(self) -> np.ndarray:
        """A cell stays even in so far as it has seen few events."""
        trust = self._hits / (self._hits + _TRUSTED)
        sharp, blurred = (grid.best_shares(squares, _SMOOTHING) for squares in self._squares)
        on_sharp = (1 - grid.BLURRED) * trust[0]
        shares = on_sharp[:, None] * sharp + ((1 - on_sharp) * trust[1])[:, None] * blurred
        shares *= 1 - _DEFENSIVE
        shares += (1 - shares.sum(axis=1, keepdims=True)) / BINS
        totals = np.pad(shares.cumsum(axis=1), [(0, 0), (1, 0)])
        return np.array([np.interp(_STEPS, row / row[-1], _STEPS) for row in totals])
