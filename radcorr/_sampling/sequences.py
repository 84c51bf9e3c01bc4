"""Scrambled Sobol' points, named by a seed and a position so that any worker can draw any of them."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.stats import qmc

BLOCK = 1 << 14  # points handled at once
# A sequence is scrambled afresh after this many points, since skipping ahead costs in proportion.
_NET = 1 << 22
_BITS = 30

# The first entry of a key, which keeps the uses of one seed independent.
TRAINING, INTEGRATION, EVENTS, PROBING = range(4)
TWO_BODY = 16
SURVEYING, GENERATING = 32, 33


def blocks(
    key: Sequence[int], start: int, count: int, dimension: int, block: int = BLOCK
) -> Iterator[np.ndarray]:
    """Points `start` to `start + count` of the sequence `key`, as arrays [dimension, n] inside (0, 1)."""
    stop = start + count
    while start < stop:
        net, offset = divmod(start, _NET)
        sobol = qmc.Sobol(dimension, bits=_BITS, rng=np.random.default_rng([*key, net]))
        if offset:
            sobol.fast_forward(offset)
        end = min(stop, start - offset + _NET)
        for first in range(start, end, block):
            size = min(block, end - first)
            points = sobol.random(1 << (size - 1).bit_length())[:size]  # SciPy wants a power of two
            yield np.add(points.T, 0.5 ** (_BITS + 1), order="C")
        start = end
