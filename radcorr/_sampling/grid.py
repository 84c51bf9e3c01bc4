"""Importance sampling by a map of each variable in turn, after Lepage's VEGAS."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

BINS = 256  # a power of two, so that a Sobol' net puts equally many points in each
_SMOOTHING = np.hanning(13)
# The part of the points that stays as the first guess had them. It bounds the weights where training saw
# nothing, which keeps the error estimate sound.
_DEFENSIVE = 0.25
BLURRED = 0.5  # the least part of the training that follows the blurred weights
_STEPS = np.linspace(0, 1, BINS + 1)


def even_edges(low: float = 0.0, high: float = 1.0) -> np.ndarray:
    return low + (high - low) * _STEPS


def edges_like(sample: np.ndarray, low: float, high: float) -> np.ndarray:
    """Edges from `low` to `high`, spaced as densely as `sample` is."""
    inside = sample[(low < sample) & (sample < high)]
    return np.quantile(np.concatenate([[low, high], inside]), _STEPS)


def through_edges(
    table: np.ndarray, uniform: np.ndarray, rows: np.ndarray | int
) -> tuple[np.ndarray, np.ndarray]:
    """Numbers spread equally over the bins in their rows of a table of edges, and the slope of that map."""
    bins = table.shape[1] - 1
    scaled = uniform * bins
    index = scaled.astype(np.intp)
    scaled -= index
    index += rows * (bins + 1)
    low = table.take(index)
    width = table.take(index + 1) - low
    return low + scaled * width, width * bins


def mapped(grid: np.ndarray, uniform: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Points, and their Jacobians. `grid` has a row of edges for each of the first rows of `uniform`."""
    points, jacobian = uniform.copy(), np.ones(uniform.shape[1])
    for variable in range(len(grid)):
        points[variable], slope = through_edges(grid, uniform[variable], variable)
        jacobian *= slope
    return points, jacobian


def effective_events(squares: np.ndarray) -> float:
    """How many events of equal weight would pin down the variance as well: (Σw²)²/Σw⁴."""
    if not squares.any():
        return 0.0
    scaled = squares / squares.max()
    return scaled.sum() ** 2 / (scaled**2).sum()


def best_shares(squares: np.ndarray, smoothing: np.ndarray) -> np.ndarray:
    """The share of the points for each bin of each row that gives the least variance."""
    mirrored = np.pad(squares, [(0, 0), (len(smoothing) // 2,) * 2], "symmetric")
    roots = np.sqrt(sliding_window_view(mirrored, len(smoothing), axis=1) @ smoothing)
    return roots / np.maximum(roots.sum(axis=-1, keepdims=True), np.finfo(float).tiny)


def adapted(grid: np.ndarray, guess: np.ndarray, uniform: np.ndarray, squares: np.ndarray) -> np.ndarray:
    """A better grid, from the squared weights, sharp and blurred, that `grid` gave at `uniform`."""
    hits = np.count_nonzero(squares[0])
    on_sharp, rows = (1 - BLURRED) * hits / (hits + BINS), []
    for edges, first_edges, numbers in zip(grid, guess, uniform, strict=False):
        index = (numbers * BINS).astype(np.intp)
        sharp, blurred = best_shares(np.array([np.bincount(index, row, BINS) for row in squares]), _SMOOTHING)
        wanted = np.concatenate([[0], np.cumsum(on_sharp * sharp + (1 - on_sharp) * blurred)])
        knots = np.union1d(edges, first_edges)
        share = (1 - _DEFENSIVE) * np.interp(knots, edges, wanted / wanted[-1])
        share += _DEFENSIVE * np.interp(knots, first_edges, _STEPS)
        rows.append(np.interp(_STEPS, share / share[-1], knots))
    return np.array(rows)
