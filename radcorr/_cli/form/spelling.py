"""FORM's spellings that the one parser lacks: names in square brackets, F[x], and ranges of patterns."""

import re

from coding.errors import InputError
from coding.text.ranges import MAX_RANGED, range_entries

_ENCODED = re.compile(r"Zq((?:[0-9a-f]{2})+)Z")
_WORDS = {
    "+": "plus",
    "-": "minus",
    "*": "times",
    "/": "over",
    "^": "pow",
    ".": "dot",
    "|": "bar",
    "'": "prime",
}
_END = r"<[^<>]{1,999}>|(?<![\w.])[A-Za-z0-9]{1,99}"
_RANGE = re.compile(rf"({_END})\s*([-+*,])\s*\.\.\.\s*\2\s*(?=(<[^<>]*>|[A-Za-z0-9]+))")


def with_plain_names(text: str) -> str:
    """[M^2] becomes a plain name that holds its bytes, and F[x] becomes bracket_F(x)."""
    pieces, done = [], 0
    while (start := text.find("[", done)) >= 0:
        depth = 0
        for bracket in re.compile(r"[][]").finditer(text, start):
            if not (depth := depth + (1 if bracket[0] == "[" else -1)):
                break
        else:
            raise InputError("a '[' has no ']'")
        pieces.append(text[done:start])
        inside, done = text[start + 1 : bracket.start()], bracket.end()
        if before := re.search(r"[A-Za-z][A-Za-z0-9]*\Z", pieces[-1] or "".join(pieces[-2:])):
            pieces[-1 if pieces[-1] else -2] = before.string[: before.start()]
            pieces.append(f"bracket_{before[0]}({with_plain_names(inside)})")
        else:
            pieces.append(f"Zq{f'[{inside}]'.encode(errors='replace').hex()}Z")
    return "".join(pieces) + text[done:]


def as_written(text: str) -> str:
    """With the names in square brackets again."""
    return _ENCODED.sub(lambda name: bytes.fromhex(name[1]).decode(errors="replace"), text)


def as_identifiers(text: str) -> str:
    """With each name in square brackets spelled in letters, for another language: [M^2] is Mpow2."""

    def spelled(name: re.Match[str]) -> str:
        inside = as_written(name[0])[1:-1]
        letters = re.sub("[^A-Za-z0-9]", lambda sign: _WORDS.get(sign[0], f"x{ord(sign[0]):x}"), inside)
        return letters if letters[:1].isalpha() else f"x{letters}"

    return _ENCODED.sub(spelled, text)


def as_latex(text: str) -> str:
    """`latex_name` sets such a name as an upright word; it is shown as the formula that it is."""

    def formula(name: re.Match[str]) -> str:
        return "{[" + re.sub(r"([#$%&_{}])", r"\\\1", as_written(name[1])[1:-1].replace("\\", "")) + "]}"

    return re.sub(rf"\\mathrm{{({_ENCODED.pattern})}}", formula, text)


def with_ranges(text: str) -> str:
    """Write out <g_(1,p1)>*...*<g_(1,p3)> and m1,...,m4."""
    pieces, done, total = [], 0, 0
    for match in _RANGE.finditer(text):
        items = range_entries(match[1].strip("<>"), match[3].strip("<>"))
        if (total := total + (len(items) - 1) * len(match[1])) > 100 * MAX_RANGED:
            raise InputError("the ranges of this statement stand for too much text; split it")
        is_chained = match.start() < done  # a1,...,a3,...,a1
        pieces += [
            text[done : match.start()],
            match[2].join([""] * is_chained + items[is_chained:]),
            "\n" * match[0].count("\n"),
        ]
        done = match.end(3)
    return "".join(pieces) + text[done:]
