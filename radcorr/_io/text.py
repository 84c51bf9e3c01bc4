"""Decoding the text files that users write, however their editor or spreadsheet saved them."""

import codecs
import io
import os
import re
import sys
import warnings
from collections.abc import Iterator
from typing import BinaryIO

from coding.errors import InputError, LimitError, RadcorrWarning
from radcorr._io.atomic import AnyPath

LONGEST_LINE = 1 << 20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ARCHIVES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b")  # .xlsx and .ods, .xls, .gz
_UNDECODED = re.compile("[\udc80-\udcff]")


def display_name(path: AnyPath) -> str:
    return "standard input" if path == "-" else os.fspath(path)


def _encoding(start: bytes) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte of each ASCII character.
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8-sig"


def _as_windows_1252(line: str, where: str) -> str:
    """Bytes that are not UTF-8 come from a code page that the file does not name, so say which we take."""
    message = f"{where} is not UTF-8, so it is read as Windows-1252; save it as UTF-8 if its text looks wrong"
    warnings.warn(message, RadcorrWarning, stacklevel=2)
    return _UNDECODED.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", errors="replace"), line)


def _decode(file: BinaryIO, name: str, longest: int, whole: bool) -> Iterator[str]:
    buffered = file if isinstance(file, io.BufferedReader) else io.BufferedReader(file)  # type: ignore[type-var]
    start = buffered.peek(256)[:256]
    if start.startswith(_ARCHIVES):
        raise InputError(f"{name} is a workbook or an archive; save it as plain text, such as CSV")
    encoding = _encoding(start)
    text = io.TextIOWrapper(buffered, encoding, "surrogateescape" if encoding == "utf-8-sig" else "replace")
    number = 0
    try:
        lines = iter(lambda: text.readline(longest + 1), "")
        if whole:
            if len(content := text.read(longest + 1)) > longest:
                raise LimitError(f"{name} is longer than the limit of {longest} characters")
            lines = iter([content] if content.isascii() and "\0" not in content else io.StringIO(content))
        for line in lines:
            number += 1
            if "\0" in line:
                raise InputError(f"{name}, line {number}: this is not a text file (it holds a zero byte)")
            if len(line) > longest:
                raise LimitError(f"{name}, line {number}: the line is longer than {longest} characters")
            if not line.isascii():
                line = (_as_windows_1252(line, name) if _UNDECODED.search(line) else line).lstrip("\ufeff")
            yield line.replace("\x1a", "")  # the end-of-file mark of DOS
    finally:
        text.detach()


def read_lines(path: AnyPath, longest: int = LONGEST_LINE, whole: bool = False) -> Iterator[str]:
    """The lines of a file, or of standard input for "-", one at a time. Any line ending becomes \\n.

    With `whole`, `longest` limits the file, and plain text comes in one piece.
    """
    if path == "-":
        if sys.stdin is not None:
            yield from _decode(sys.stdin.buffer, display_name(path), longest, whole)
    elif not os.fspath(path) or "\0" in os.fspath(path):
        raise InputError(f"{os.fspath(path)!r:.60} is not the name of a file")
    else:
        with open(path, "rb") as file:
            yield from _decode(file, display_name(path), longest, whole)


def read_text(path: AnyPath, limit: int = 16 << 20) -> str:
    """A whole file of at most `limit` characters."""
    return "".join(read_lines(path, limit, whole=True))
