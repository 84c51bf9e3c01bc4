"""The results of a scan as a table to read."""

import math
from fractions import Fraction
from typing import Any, BinaryIO, NamedTuple

from radcorr._core.units import unit_size, unit_symbol
from radcorr._delta.options import Options
from radcorr._delta.request import ENERGIES, POINTS
from radcorr._delta.scan.compute import Rows
from radcorr._delta.scan.grid import Source
from radcorr._delta.scan.header import caption
from radcorr._delta.scan.output import Contents, decimals, problem_column
from radcorr._delta.scan.quantities import PARTS, UNITS, column_of
from radcorr._delta.setup import LAB_ANGLES

_MISSING = "-"
_WIDEST_PADDING = 40


def _format(name: str) -> str:
    if name in (*PARTS, "virtual", "exponentiated"):
        return ".8f"
    if name.endswith("error"):
        return ".0e"
    return ".7e" if UNITS[name].startswith("nb") else ".10g"


def _one_line(text: str) -> str:
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


class Unit(NamedTuple):
    symbol: str
    size: Fraction = Fraction(1)


def typed_units(source: Source, options: Options) -> dict[str, Unit]:
    """A table shows the energy and the point in the units that they were given in."""
    units: dict[str, Unit] = {}
    for name in source.axes:
        kind, typed = {**ENERGIES, **POINTS}[name], source.units[name]
        symbol = unit_symbol(typed, kind).replace("²", "^2").replace("μ", "u")
        unit = Unit(symbol, unit_size(typed, kind, name, options.constants, options.digits))
        units |= dict.fromkeys(LAB_ANGLES if name in LAB_ANGLES else [column_of(name)], unit)
    return units


class TableWriter:
    """Columns are as wide as the first block needs; a later, wider cell only shifts its row.

    A table that is `saved` ends with the warnings, which a printed one has beside it on standard error.
    """

    def __init__(self, file: BinaryIO, contents: Contents, units: dict[str, Unit], saved: bool) -> None:
        self._file, self._contents, self._saved = file, contents, saved
        self._units = {name: units.get(name, Unit(UNITS[name])) for name in contents.numeric}
        self._layout = ""

    def _cells(self, name: str, rows: Rows) -> list[str]:
        numbers, size = rows.numbers[name], self._units[name].size
        if self._contents.digits:
            return [text or _MISSING for text in decimals(name, numbers, self._contents.digits, size)]
        style = _format(name)
        return [_MISSING if math.isnan(x) else format(x, style) for x in (numbers / float(size)).tolist()]

    def _line(self, cells: Any) -> str:
        return self._layout.format(*cells).rstrip() + "\n"

    def write(self, rows: Rows) -> None:
        names, header = self._contents.numeric, self._contents.header
        texts: dict[str, Any] = {} if header["soft_frame"] else {"soft_frame": rows.soft_frame}
        texts |= {name: list(map(str, cells)) for name, cells in self._contents.verdicts(rows).items()}
        texts |= rows.carried
        if self._contents.mark_invalid:
            texts["problem"] = problem_column(rows)
        columns = [self._cells(name, rows) for name in names]
        for text in texts.values():
            columns.append([text] * len(rows) if isinstance(text, str) else list(map(_one_line, text)))
        lines = []
        if not self._layout:
            titles = [f"{name}[{unit.symbol}]" if unit.symbol else name for name, unit in self._units.items()]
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
        for warning in self._contents.header["warnings"] if self._saved else ():
            self._file.write(f"# warning: {warning['message']}\n".encode())
        self._file.flush()
