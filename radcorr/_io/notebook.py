"""A result as a table in a notebook."""

import html
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

_MOST_ROWS = 20


def html_table(caption: str, columns: Mapping[str, Any], notes: Iterable[str] = ()) -> str:
    """Columns broadcast. A long table shows its first and last rows. `notes` are warnings, set below it."""

    def row(cells: Iterable[Any], tag: str = "td") -> str:
        texts = (f"{cell:.8g}" if isinstance(cell, float | complex) else str(cell) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{html.escape(text)}</{tag}>" for text in texts) + "</tr>"

    arrays = np.broadcast_arrays(*map(np.asarray, columns.values()))
    size = arrays[0].size
    shown = (
        range(size) if size <= _MOST_ROWS else [*range(_MOST_ROWS // 2), None, *range(-_MOST_ROWS // 2, 0)]
    )
    rows = [row("⋮" if at is None else array.flat[at] for array in arrays) for at in shown]
    below = "".join(f"<p>⚠ {html.escape(note)}</p>" for note in notes)
    return (
        f"<table><caption>{html.escape(caption)}</caption>{row(columns, 'th')}{''.join(rows)}</table>{below}"
    )
