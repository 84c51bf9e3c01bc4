"""Strict JSON, which any parser reads: NaN and infinity become null."""

import json
import math
import numbers
from collections.abc import Mapping
from typing import Any

from radcorr._io.atomic import AnyPath, write_text


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):  # NumPy arrays and scalars
        value = value.tolist()
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Mapping):
        return {str(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, numbers.Real):
        return float(value) if math.isfinite(value) else None
    raise TypeError(f"{type(value).__name__} has no JSON form")


def json_text(value: Any, indent: int | None = 2) -> str:
    """Real numbers become float64; pass text for those that need more digits."""
    return json.dumps(_plain(value), indent=indent, allow_nan=False)


def print_json(value: Any) -> None:
    print(json_text(value))


def write_json(path: AnyPath, value: Any) -> None:
    write_text(path, json_text(value) + "\n")
