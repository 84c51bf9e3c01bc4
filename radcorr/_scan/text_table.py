"""The results of a scan as a table to read."""

import math
from typing import Any, BinaryIO

from radcorr._scan.compute import Rows
from radcorr._scan.output import Contents, decimals, problem_column
from radcorr._scan.quantities import PARTS, UNITS

_MISSING = "-"
_WIDEST_PADDING = 40


def _format(name: str) -> str:
    if name in (*PARTS, "exponentiated"):
        return ".8f"
    if name.endswith("error"):
        return ".0e"
    return ".7e" if UNITS[name].startswith("nb") else ".9g"


def _one_line(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def caption(header: dict[str, Any]) -> str:
    """The settings that δ depends on."""
    cut = "as listed" if header["soft_cut"] is None else header["soft_cut"]
    unit = " GeV" if isinstance(header["soft_cut"], float) else ""
    frame = f" ({header['soft_frame']})" if header["soft_frame"] else ""
    return f"soft cut {cut}{unit}{frame}, vacuum {header['vacuum']}"


class TableWriter:
    """Columns are as wide as the first block needs; a later, wider cell only shifts its row."""

    def __init__(self, file: BinaryIO, contents: Contents) -> None:
        self._file, self._contents = file, contents
        self._layout = ""

    def _cells(self, name: str, rows: Rows) -> list[str]:
        if self._contents.digits:
            return [text or _MISSING for text in decimals(name, rows.numbers[name], self._contents.digits)]
        style = _format(name)
        return [_MISSING if math.isnan(x) else format(x, style) for x in rows.numbers[name].tolist()]

    def _line(self, cells: Any) -> str:
        return self._layout.format(*cells).rstrip() + "\n"

    def write(self, rows: Rows) -> None:
        names, header = self._contents.names, self._contents.header
        texts: dict[str, Any] = {} if header["soft_frame"] else {"soft_frame": rows.soft_frame}
        texts |= rows.carried
        if self._contents.mark_invalid:
            texts["problem"] = problem_column(rows)
        columns = [self._cells(name, rows) for name in names]
        for text in texts.values():
            columns.append([text] * len(rows) if isinstance(text, str) else list(map(_one_line, text)))
        lines = []
        if not self._layout:
            titles = [f"{name}[{UNITS[name]}]" if UNITS[name] else name for name in names]
            titles += map(_one_line, texts)
            widths = [max(map(len, [title, *cells])) for title, cells in zip(titles, columns, strict=True)]
            numbers = [f"{{:>{width}}}" for width in widths[: len(names)]]
            words = [f"{{:<{min(width, _WIDEST_PADDING)}}}" for width in widths[len(names) :]]
            self._layout = "  ".join(numbers + words)
            lines += [f"# {header['process']}, {caption(header)}\n", self._line(titles)]
        lines += map(self._line, zip(*columns, strict=True))
        self._file.write("".join(lines).encode(errors="replace"))
        self._file.flush()

    def finish(self) -> None:
        self._file.flush()
