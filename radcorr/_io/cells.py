"""Decimal commas and thousands marks in the cells of a table. An ambiguous number is never guessed."""

import re
from collections.abc import Sequence

from coding.errors import InputError

_NUMBER = re.compile(r"([+\-−]?)([0-9.,]+(?:[ '’\u00a0\u2009\u202f][0-9]{3}(?![0-9])[0-9.,]*)*)(.*)", re.S)
_GAPS = re.compile(r"[^0-9.,]")
_GROUPED = {mark: re.compile(rf"[1-9][0-9]{{0,2}}(?:\{mark}[0-9]{{3}})+") for mark in ".,"}
_OTHER = {".": ",", ",": "."}


def _parts(cell: str) -> tuple[str, str, str]:
    match = _NUMBER.fullmatch(cell)
    return (match[1], _GAPS.sub("", match[2]), match[3]) if match else ("", "", cell)


def _decimal_mark(digits: str, rest: str) -> str | None:
    """The decimal mark that a number shows by itself: "" if it has none, None if it is like 1,234."""
    marks = [c for c in digits if c in ".,"]
    if not marks:
        return ""
    if marks.count(marks[-1]) > 1:
        return _OTHER[marks[-1]]
    has_exponent = re.match(r"[edq][+-]?[0-9]", rest, re.I)
    return None if _GROUPED[marks[-1]].fullmatch(digits) and not has_exponent else marks[-1]


class DecimalMarks:
    """What a file has shown of its decimal mark so far."""

    def __init__(self, delimiter: str) -> None:
        self._usual = "," if delimiter == ";" else "."
        self._seen: set[str] = set()

    def learn(self, cells: Sequence[str]) -> None:
        for mark in {".", ","} - self._seen:
            if any(mark in cell and _decimal_mark(*_parts(cell)[1:]) == mark for cell in cells):
                self._seen.add(mark)

    @property
    def has_commas(self) -> bool:
        return "," in self._seen

    def with_point(self, cell: str, name: str) -> str:
        """The cell with a decimal point and no thousands marks."""
        sign, digits, rest = _parts(cell)
        mark = _decimal_mark(digits, rest)
        if mark is None:
            mark = digits[-4]
            if _OTHER[mark] in self._seen or (mark == "," and mark not in {*self._seen, self._usual}):
                whole, decimal = digits.replace(mark, ""), digits.replace(mark, ".")
                raise InputError(
                    f"{name} {cell!r:.40} could mean {whole} or {decimal}; write {whole} or {decimal}0"
                )
        if not mark:
            return sign + digits + rest
        whole, point, fraction = digits.partition(mark)
        if _OTHER[mark] in whole and not _GROUPED[_OTHER[mark]].fullmatch(whole):
            return cell  # not a number
        return sign + whole.replace(_OTHER[mark], "") + ("." if point else "") + fraction + rest
