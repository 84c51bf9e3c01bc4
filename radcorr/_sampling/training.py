"""Adapt a grid, and then its refinement, to each part of an integral. The points are not used again."""

import time
from collections.abc import Callable, Iterator

import numpy as np

from radcorr._sampling import grid, refinement, sequences
from radcorr._sampling.clock import Clock

# Of a part and its points: the squared integrand, and a blurred one that shows where it is rarely not zero.
Squares = Callable[[int, np.ndarray], np.ndarray]

# Points in each step. A step beyond the least is taken only while a few weights dominate.
_GRID_STEPS, _LEAST_GRID_STEPS = (1 << 13, 1 << 13, 1 << 14, 1 << 15, 1 << 16, 1 << 17), 3
_REFINING_STEPS, _LEAST_REFINING_STEPS = (1 << 15, 1 << 15, 1 << 16, 1 << 17, 1 << 18), 2
_ENOUGH_EVENTS = 200
_LONGEST_SEARCH = 1 << 20  # points that a step tries when the integrand is nearly always zero
_NEGLIGIBLE = 0.02  # of the spread of all parts


class _Trainee:
    """One part. `spread` and `events` describe the weights of the last step."""

    def __init__(self, squares: Squares, part: int, guess: np.ndarray, seed: int, dimension: int) -> None:
        self._squares, self._part, self._guess = squares, part, guess
        self._seed, self._dimension, self._steps = seed, dimension, 0
        self._evidence = refinement.Evidence()
        self.grid, self.table = guess, refinement.identities(1)[0]
        self.spread = self.events = 0.0

    def _blocks(self, refined: bool) -> Iterator[tuple[np.ndarray, np.ndarray, np.ndarray]]:
        """What enters the grid, the refinement's Jacobians, and the squared weights."""
        key = (sequences.TRAINING, self._seed, self._part, self._steps)
        self._steps += 1
        for uniform in sequences.blocks(key, 0, _LONGEST_SEARCH, self._dimension, _GRID_STEPS[0]):
            inner, jacobians = refinement.mapped(self.table, uniform) if refined else (uniform, uniform[:0])
            points, jacobian = grid.mapped(self.grid, inner)
            yield inner, jacobians, self._squares(self._part, points) * (jacobian * jacobians.prod(0)) ** 2

    def step(self, points: int, refined: bool, in_time: Callable[[], bool]) -> None:
        found, drawn, hits = [], 0, 0
        for block in self._blocks(refined):
            keep = block[-1].any(axis=0)
            found.append([array.compress(keep, axis=1) for array in block])
            drawn, hits = drawn + keep.size, hits + keep.sum()
            if (drawn >= points and hits >= grid.BINS) or not in_time():
                break
        inner, jacobians, squares = map(np.hstack, zip(*found, strict=True))
        if not hits or not np.isfinite(squares).all():
            self.spread = 0.0
            return
        self.spread = np.sqrt(squares.sum(axis=1).max() / drawn)
        self.events = min(grid.effective_events(row) for row in squares)
        if refined:
            self._evidence.add(inner, jacobians, squares)
            self.table = self._evidence.table()
        else:
            self.grid = grid.adapted(self.grid, self._guess, inner, squares)


def trained(
    squares: Squares, guesses: np.ndarray, seed: int, dimension: int, clock: Clock
) -> tuple[np.ndarray, np.ndarray]:
    """The grid and the refinement of each part, starting from the grids in `guesses`."""
    start = time.monotonic()
    parts = [_Trainee(squares, part, guess, seed, dimension) for part, guess in enumerate(guesses)]
    stages = ((False, _GRID_STEPS, _LEAST_GRID_STEPS), (True, _REFINING_STEPS, _LEAST_REFINING_STEPS))
    for refined, steps, least in stages:
        for step, points in enumerate(steps):
            floor = _NEGLIGIBLE * sum(part.spread for part in parts)
            for part in parts:
                if not refined and step < least:
                    wanted = not step or part.spread > 0
                else:
                    wanted = part.spread > floor and (step < least or part.events < _ENOUGH_EVENTS)
                if wanted and clock.may_prepare(start):
                    part.step(points, refined, lambda: clock.may_prepare(start))
    return np.array([part.grid for part in parts]), np.array([part.table for part in parts])
