"""The one check that arguments broadcast."""

from collections.abc import Mapping

import numpy as np

from coding.errors import InputError


def broadcast(arrays: Mapping[str, np.ndarray], advice: str = "") -> list[np.ndarray]:
    """Views with one shape. The names and the advice are for the message."""
    try:
        return list(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items() if array.shape)
        raise InputError(f"the shapes do not broadcast: {shapes}{advice}") from None
