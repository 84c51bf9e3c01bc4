"""What `...` stands for, as in m1,...,m4."""

import re

from coding.errors import InputError

MAX_RANGE = 10_000
MAX_RANGED = 100_000  # entries in all the ranges of one text


def range_entries(first: str, last: str) -> list[str]:
    """With both ends. Each number in the text steps by one, or stays."""
    parts, ends = (re.split("([0-9]{1,18})", end) for end in (first, last))
    starts = parts[1::2]
    spans = [int(stop) - int(start) for start, stop in zip(starts, ends[1::2], strict=False)]
    steps = max(map(abs, spans), default=0)
    if parts[::2] != ends[::2] or any(abs(span) not in (0, steps) for span in spans):
        raise InputError("'...' must stand between the same text with other numbers, as in m1,...,m4")
    if steps >= MAX_RANGE:
        raise InputError(f"a range must have at most {MAX_RANGE} entries")
    entries = []
    for step in range(steps + 1):
        parts[1::2] = [
            str(int(a) + span * step // (steps or 1)) for a, span in zip(starts, spans, strict=True)
        ]
        entries.append("".join(parts))
    return entries
