"""Scrambled Sobol' points, named by a seed and a position so that any worker can draw any of them.

They are bit for bit those of `scipy.stats.qmc.Sobol`, whose import takes as long as a whole short run.
Checkpoints hold sums over them, so they must never change.
"""

import functools
from collections.abc import Iterator, Sequence

import numpy as np

BLOCK = 1 << 14  # points handled at once
_NET = 1 << 22  # a sequence is scrambled afresh after this many points
_BITS = 30
_PLACES = 1 << np.arange(_BITS, dtype=np.uint32)
# For each dimension after the first: the bits of a primitive polynomial, and the first direction numbers.
_POLYNOMIALS = {3: [1], 7: [1, 3], 11: [1, 3, 1], 13: [1, 1, 1], 19: [1, 1, 3, 3], 25: [1, 3, 5, 13]}

# The first entry of a key, which keeps the uses of one seed independent.
TRAINING, INTEGRATION, EVENTS, PROBING = range(4)
TWO_BODY = 16
SURVEYING, GENERATING = 32, 33


@functools.cache
def _direction_digits() -> np.ndarray:
    """[dimension, binary digit, number], by Sobol's recurrence."""
    rows = [[1] * _BITS]
    for polynomial, first in _POLYNOMIALS.items():
        row, degree = list(first), len(first)
        while len(row) < _BITS:
            terms = [row[-k] << k for k in range(1, degree + 1) if polynomial >> (degree - k) & 1]
            row.append(np.bitwise_xor.reduce([row[-degree], *terms]))
        rows.append(row)
    return (np.array(rows) * _PLACES[::-1])[:, None] // _PLACES[::-1, None] % 2


def _scrambled(key: Sequence[int], dimension: int) -> tuple[np.ndarray, np.ndarray]:
    """The first point, and what each bit of a point's index flips in it: a random shift and linear map."""
    rng = np.random.default_rng(key).spawn(1)[0]
    shift = rng.integers(2, size=(dimension, _BITS), dtype=np.uint32) @ _PLACES
    mixing = np.tril(rng.integers(2, size=(dimension, _BITS, _BITS), dtype=np.uint32), -1) + np.eye(_BITS)
    flips = _PLACES[::-1] @ ((mixing @ _direction_digits()[:dimension]).astype(np.uint32) & 1)
    flips[:, 1:] ^= flips[:, :-1].copy()  # the points come in the order of the Gray code
    return shift, flips


def blocks(
    key: Sequence[int], start: int, count: int, dimension: int, block: int = BLOCK
) -> Iterator[np.ndarray]:
    """Points `start` to `start + count` of the sequence `key`, as arrays [dimension, n] inside (0, 1).

    `block` is a power of two, and `start` a multiple of the size of a block.
    """
    for first in range(start, start + count, block):
        (net, index), size = divmod(first, _NET), min(block, start + count - first)
        if first == start or not index:
            shift, flips = _scrambled([*key, net], dimension)
        points = (shift ^ np.bitwise_xor.reduce(flips[:, index & _PLACES != 0], axis=1))[:, None]
        for flip in flips.T[: (size - 1).bit_length()]:
            points = np.hstack([points, points ^ flip[:, None]])
        yield (points[:, :size] + 0.5) * 0.5**_BITS
