"""Splits a script into statements and recognises their keywords."""

import contextlib
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from coding.errors import InputError
from coding.text.syntax import ParseError

# FORM takes any beginning of these keywords, and gives an ambiguous one to the first that fits.
_ABBREVIABLE = (
    "dimension",
    "indices",
    "indexes",
    "identify",
    "local",
    "print",
    "symbols",
    "unittrace",
    "vectors",
)
_IN_FULL = ("trace4", "tracen", "chisholm", "contract", ".sort", ".end")
_KNOWN = (
    "Symbols, Indices, Vectors, Dimension, unittrace, Local, id, trace4, tracen, chisholm, contract, Print, "
    ".sort and .end"
)

_GAP = re.compile(r"(?:[\s;]+|\*.*)*+")
_KEYWORD = re.compile(r"([.#]?\w+|\S)[\s,]*")
_COMMENT_LINE = re.compile(r"^\*.*", re.MULTILINE)
_REST_OF_LINE = re.compile(r"(?::[^;\n]*)?[ \t;]*(.*)")
_BROKEN_NUMBER = re.compile(r"(?<![0-9])[0-9]++(?:\\\n[ \t]*[0-9]*+)+")


class Statement(NamedTuple):
    keyword: str  # in full and in lower case
    text: str  # what follows it, without the semicolon
    line: int  # of the keyword
    text_line: int


@contextlib.contextmanager
def located(statement: Statement) -> Iterator[None]:
    """Put the line number before any error. A ParseError's position counts within the statement's text."""
    try:
        yield
    except ParseError as error:
        line = statement.text_line + statement.text.count("\n", 0, error.position)
        raise InputError(f"line {line}: {error.reason}") from None
    except InputError as error:
        raise type(error)(f"line {statement.line}: {error}") from None


def _keyword(word: str, line: int) -> str:
    lower = word.lower()
    if lower in _IN_FULL:
        return lower
    for keyword in _ABBREVIABLE:
        if keyword.startswith(lower):
            return "indices" if keyword == "indexes" else keyword
    raise InputError(f"line {line}: the statement {word[:30]!r} is not supported; radcorr reads {_KNOWN}")


def _mended(number: re.Match[str]) -> str:
    """FORM breaks a long number with backslashes. The line ends go after it, to keep the line numbers."""
    return re.sub(r"\D", "", number[0]) + "\n" * number[0].count("\n")


def read_statements(script: str) -> list[Statement]:
    """All statements up to `.end`. A `*` starts a comment in the first column, or where a statement could."""
    script = _COMMENT_LINE.sub("", script)
    if "\\" in script:
        script = _BROKEN_NUMBER.sub(_mended, script)
    statements: list[Statement] = []
    position, line = 0, 1
    while True:
        start = _GAP.match(script, position).end()  # type: ignore[union-attr]
        line += script.count("\n", position, start)
        head = _KEYWORD.match(script, start)
        if head is None:
            return statements
        keyword = _keyword(head[1], line)
        if keyword.startswith("."):
            statements.append(Statement(keyword, "", line, line))
            if keyword == ".end":
                return statements
            rest: Any = _REST_OF_LINE.match(script, head.end(1))
            if ";" in rest[1] and not rest[1].startswith("*"):
                raise InputError(f"line {line}: FORM skips what follows .sort on its line; start a new line")
            position = rest.end()
            continue
        position = script.find(";", head.end())
        if position < 0:
            raise InputError(f"line {line}: the statement has no ';' at its end")
        text_line = line + head[0].count("\n")
        statements.append(Statement(keyword, script[head.end() : position], line, text_line))
        line += script.count("\n", start, position)
