"""Lines of numbers as text, a whole array at a time: ten times as fast as formatting each in Python.

A field is a matrix of characters with a row for each line. It is filled up with NUL, which `joined` drops.
"""

import numpy as np

_FOUR_DIGITS = np.frombuffer("".join(f"{i:04d}" for i in range(10_000)).encode(), dtype=np.uint32)
_REACH = 280  # of the exponent; a smaller number is written as 0
_POWERS = np.array([float(f"1e{16 - exponent}") for exponent in range(-_REACH, _REACH + 1)])
_EXPONENTS = np.array([f"e{exponent:+03d}" for exponent in range(-_REACH, _REACH + 1)], dtype="S5")


def _digits(values: np.ndarray, groups: int) -> np.ndarray:
    """The last 4 × `groups` digits of whole numbers."""
    found = np.empty((len(values), groups), dtype=np.uint32)
    for group in reversed(range(groups)):
        higher = values // 10_000
        found[:, group] = _FOUR_DIGITS.take(values - 10_000 * higher)
        values = higher
    return found.view(np.uint8)


def words(texts: list[str], choice: np.ndarray) -> np.ndarray:
    """The field with `texts[choice]`."""
    table = np.array(texts, dtype="S")
    return table.take(choice).view(np.uint8).reshape(len(choice), table.itemsize)


def counts(values: np.ndarray) -> np.ndarray:
    """The field of whole numbers from 0 to 10¹² − 1."""
    return _digits(values, 3) * (values[:, None].clip(1) >= 10 ** np.arange(11, -1, -1))


def reals(values: np.ndarray) -> np.ndarray:
    """The field of finite numbers, each after a space, with 17 digits. Read back, they are within 4e-16."""
    sizes = np.abs(values)
    is_zero = sizes < 10.0 ** (1 - _REACH)
    sizes[is_zero] = 1
    index = (np.log10(sizes) + (_REACH + 1e-12)).astype(np.intp)  # if in doubt, the first digit is 0
    digits = np.rint(sizes * _POWERS.take(index)).astype(np.int64)
    first = digits // 10**16
    field = np.empty((len(values), 25), dtype=np.uint8)
    field[:, 0], field[:, 1] = ord(" "), (values < 0) * np.uint8(ord("-"))
    field[:, 2], field[:, 3] = first + ord("0"), ord(".")
    field[:, 4:20] = _digits(digits - first * 10**16, 4)
    field[:, 20:] = _EXPONENTS.take(index).view(np.uint8).reshape(-1, 5)
    field[is_zero, 1:] = np.frombuffer(b"0".ljust(24, b"\0"), dtype=np.uint8)
    return field


def lines(*fields: np.ndarray | str) -> np.ndarray:
    """Fields side by side. A string is the same in every line."""
    size = max(len(field) for field in fields if not isinstance(field, str))
    rows = [np.frombuffer(f.encode(), dtype=np.uint8)[None] if isinstance(f, str) else f for f in fields]
    return np.hstack([np.broadcast_to(row, (size, row.shape[1])) for row in rows])


def joined(headings: np.ndarray, items: np.ndarray, lengths: np.ndarray) -> bytes:
    """Each heading, followed by as many of the items as its entry of `lengths` says."""
    width = items.shape[1]
    span = -(-headings.shape[1] // width)  # rows that a heading takes
    is_item = np.repeat(
        np.tile([False, True], len(lengths)), np.c_[np.full_like(lengths, span), lengths].ravel()
    )
    rows = np.empty((len(is_item), width), dtype=np.uint8)
    rows[is_item] = items
    rows[~is_item] = np.pad(headings, [(0, 0), (0, span * width - headings.shape[1])]).reshape(-1, width)
    return rows.tobytes().translate(None, b"\0")
