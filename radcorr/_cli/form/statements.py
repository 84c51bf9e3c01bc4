"""Splits a preprocessed script into statements and recognises their keywords."""

import bisect
import contextlib
import functools
import re
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from coding.errors import InputError
from coding.text.syntax import ParseError
from radcorr._cli.form.preprocessor import Instruction
from radcorr._cli.form.source import Origin, SourceLine, located
from radcorr._cli.form.spelling import with_plain_names, with_ranges

# FORM takes any beginning of these keywords, and gives an ambiguous one to the first that fits.
_ABBREVIABLE = (
    "also abrackets antibrackets autodeclare brackets cfunctions commuting ctensors dimension functions "
    "format global indices indexes identify local modulus multiply nfunctions nprint ntensors nwrite print "
    "symbols tensors unittrace vectors write"
)
_IN_FULL = (
    "trace4 tracen chisholm contract repeat endrepeat drop ndrop skip nskip hide nhide unhide on off "
    "set sets moduleoption compress funpowers .sort .store .global .clear .end"
)
_SYNONYMS = {
    "indexes": "indices",
    "abrackets": "antibrackets",
    **dict.fromkeys(
        ("cfunctions", "commuting", "ctensors", "nfunctions", "ntensors", "tensors"), "functions"
    ),
    **dict.fromkeys(("on", "off", "write", "nwrite", "moduleoption", "compress", "funpowers"), "option"),
    "sets": "set",
}
_ADVICE = {
    "also": "write id, with .sort or a spare name between rules that must not feed each other",
    "if": "use Bracket and F[x] to pick terms out",
    "sum": "a repeated index is summed already",
    "modulus": "coefficients are rational here",
}

_GAP = re.compile(r"(?:[\s;]+|\*.*)*+")
_KEYWORD = re.compile(r"(\.?\w+|\S)[\s,]*")
_REST_OF_LINE = re.compile(r"(?:[ \t]*:[^;\n]*)?[ \t;]*(.*)")
_BROKEN_NUMBER = re.compile(r"(?<![0-9])[0-9]++(?:\\\n[ \t]*[0-9]*+)+")


class Statement(NamedTuple):
    keyword: str  # in full and in lower case
    text: str  # what follows it, without the semicolon
    origin: Origin
    origin_of: Callable[[int], Origin] | None = None  # the line so many line ends into the text

    @contextlib.contextmanager
    def located(self) -> Iterator[None]:
        """Put the line before any error. A ParseError's position counts within the statement's text."""
        with located(self.origin):
            try:
                yield
            except ParseError as error:
                with located(
                    self.origin_of(self.text.count("\n", 0, error.position))
                    if self.origin_of
                    else self.origin
                ):
                    raise


def keyword_of(word: str) -> str:
    lower = word.lower()
    whole = (
        lower
        if lower in _IN_FULL.split()
        else next((k for k in _ABBREVIABLE.split() if k.startswith(lower)), lower)
    )
    if whole in _ADVICE or whole not in f"{_IN_FULL} {_ABBREVIABLE}".split():
        advice = _ADVICE.get(whole, "radcorr has FORM's Dirac algebra, so leave this step to FORM")
        raise InputError(f"the statement {word[:30]!r} is not supported; {advice}")
    return _SYNONYMS.get(whole, whole)


def _mended(number: re.Match[str]) -> str:
    """FORM breaks a long number with backslashes. The line ends go after it, to keep the line numbers."""
    return re.sub(r"\D", "", number[0]) + "\n" * number[0].count("\n")


def _statement(word: str, text: str, *origins: Any) -> Iterator[Statement]:
    keyword = keyword_of(word)
    if keyword == "repeat" and (head := _KEYWORD.match(text)):  # repeat id a = b;
        inner = _statement(head[1], text[head.end() :], *origins) if keyword_of(head[1]) != keyword else ()
        yield from (Statement(keyword, "", *origins), *inner, Statement("endrepeat", "", *origins))
        return
    if "?" in text or "$" in text:
        raise InputError(
            "wildcards and $-variables are not supported; write an id for each case, in a #do loop"
        )
    if keyword == "print":
        text = re.sub(r"^\[\s*\]", "+terms ", text)
    yield Statement(keyword, with_plain_names(with_ranges(text) if "..." in text else text), *origins)


def read_statements(source: Sequence[SourceLine | Instruction]) -> list[Statement]:
    """All statements up to `.end`. A `*` starts a comment where a statement could."""
    lines: list[SourceLine] = []
    starts = [0]  # the number of line ends before each
    instructions: deque[tuple[int, Instruction]] = deque()  # each with the number of lines before it
    for entry in source:
        if isinstance(entry, Instruction):
            instructions.append((starts[-1], entry))
        else:
            lines.append(entry)
            starts.append(starts[-1] + 1 + entry.text.count("\n"))

    def origin_of(first: int, later: int = 0) -> Origin:
        at = min(bisect.bisect_right(starts, first + later), len(lines)) - 1
        return lines[at].origin._replace(number=lines[at].origin.number + first + later - starts[at])

    script = "\n".join(line.text for line in lines)
    if "\\" in script:
        script = _BROKEN_NUMBER.sub(_mended, script)
    statements: list[Statement] = []
    position = line = 0
    while True:
        start = _GAP.match(script, position).end()  # type: ignore[union-attr]
        line += script.count("\n", position, start)
        head = _KEYWORD.match(script, start)
        while instructions and (head is None or instructions[0][0] <= line):
            origin, keyword, text = instructions.popleft()[1]
            statements.append(Statement(keyword, text, origin))
        if head is None:
            return statements
        with located(origin := origin_of(line)):
            if (keyword := keyword_of(head[1])).startswith("."):
                statements.append(Statement(keyword, "", origin))
                if keyword == ".end":
                    return statements
                rest: Any = _REST_OF_LINE.match(script, head.end(1))
                if ";" in rest[1] and not rest[1].startswith("*"):
                    raise InputError(f"FORM skips what follows {keyword} on its line; start a new line")
                position = rest.end()
                continue
            position = script.find(";", head.end())
            if position < 0:
                raise InputError("the statement has no ';' at its end")
            first, line = line + head[0].count("\n"), line + script.count("\n", start, position)
            statements += _statement(
                head[1], script[head.end() : position], origin, functools.partial(origin_of, first)
            )


def items_of(text: str) -> list[str]:
    """FORM separates the items of a statement by commas or blanks."""
    return re.sub(r" ?([=:.]) ?", r"\1", " ".join(text.replace(",", " ").split())).split()
