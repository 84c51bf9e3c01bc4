"""Writes a script's results."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from coding.algebra import Expression, Symbol, printing
from coding.text.notation import latex_name
from radcorr._cli.form.brackets import Bracket
from radcorr._cli.form.languages import Format
from radcorr._cli.form.unit_matrices import without_unit_matrices

_INDENT = "\n    "
_MOST_FILLED = 2000  # terms; a longer expression has one on each line
_FORTRAN_COLUMNS, _FORTRAN_TERMS = 66, 40  # after the first six; to a statement


class Printed(NamedTuple):
    name: str
    expression: Expression
    format: Format = Format()
    bracket: Bracket | None = None
    layout: str = ""  # "s" for a term on each line, "terms" for the size of each bracket


def _terms(expression: Expression, output: Format) -> Iterator[str]:
    """Each term with its sign, as `+ a`."""
    for piece in printing.pieces(expression, output.style, "\n"):
        yield from piece.split("\n")[1:]


def _words(printed: Printed) -> Iterator[str]:
    """The terms, and the pieces of each bracket. An empty word asks for a new line."""
    _, expression, output, bracket, layout = printed
    if output.language != "form":
        expression = without_unit_matrices(expression)
    if bracket is None:
        yield from _terms(expression, output)
        return
    opening, closing = (r"\bigl(", r"\bigr)") if output.language == "latex" else ("* (", ")")
    for outside, inside in bracket.groups(expression).items():
        yield ""
        if outside == 1 and layout != "terms":
            yield from _terms(inside, output)
            continue
        yield f"{next(_terms(outside, output))} {opening}"
        if layout == "terms":
            yield f"{len(inside)} term{'s' * (len(inside) > 1)}"
        else:
            yield from _terms(inside, output) if layout else _opened(_terms(inside, output))
        yield closing


def _opened(words: Iterable[str]) -> Iterator[str]:
    """Without a leading plus."""
    rest = iter(words)
    first = next(rest, "0") or next(rest)
    yield first.removeprefix("+ ") if not first.startswith("- ") else "-" + first[2:]
    yield from rest


def value_text(printed: Printed) -> str:
    """The expression on one line."""
    return printed.format.spelled(" ".join(filter(None, _opened(_words(printed)))))


def _continued(text: str, output: Format) -> str:
    lines = [text[at : at + _FORTRAN_COLUMNS] for at in range(0, len(text), _FORTRAN_COLUMNS)]
    return ("&\n     &" if output.language == "fortran90" else "\n     &").join(lines)


def written(printed: Printed) -> str:
    """The expression for #write, which puts it after text of its own."""
    text, output = value_text(printed), printed.format
    if output.is_fortran:
        return _continued(" " * _FORTRAN_COLUMNS + text, output)[_FORTRAN_COLUMNS:]
    return text


def _fortran(name: str, words: Iterable[str], output: Format) -> Iterator[str]:
    """Compilers limit the continuation lines, so a long sum is added up in several statements."""
    waiting, outside = [f"{name} ="], ""
    for word in filter(None, _opened(words)):
        if len(waiting) > _FORTRAN_TERMS and word[:2] in ("+ ", "- "):
            yield f"      {_continued(' '.join(waiting) + ' )' * bool(outside), output)}\n"
            waiting = [f"{name} = {name}", outside]
        outside = "+ " + word.removeprefix("+ ") if word.endswith("(") else "" if word == ")" else outside
        waiting.append(word)
    yield f"      {_continued(' '.join(waiting), output)}\n"


def assignment(printed: Printed) -> Iterator[str]:
    """`F = ...;` in pieces, so that a long result is never held as one text."""
    name, expression, output, bracket, layout = printed
    output.check_names(
        [name, *(f.name for f in expression.factors() if isinstance(f, Symbol))]
        if output.language != "form"
        else ()
    )
    if output.is_fortran:
        yield from _fortran(output.spelled(name), map(output.spelled, _words(printed)), output)
        return
    # Mathematica would end the assignment with its first line, if that is complete.
    opening, closing = {"mathematica": (" (", " );"), "text": ("", ""), "latex": ("", "")}.get(
        output.language, ("", ";")
    )
    line = output.spelled(latex_name(name) if output.language == "latex" else name) + " =" + opening
    is_listed = bool(expression) and (layout == "s" or len(expression) > _MOST_FILLED)
    if is_listed and bracket is None and output.language == "form" and output.spaces:  # the quick way
        pieces = map(output.spelled, printing.pieces(expression, output.style, _INDENT))
        yield f"{line} {next(pieces).lstrip()}"
        yield from pieces
        line = ""
    else:
        for at, word in enumerate(
            map(output.spelled, _words(printed) if is_listed else _opened(_words(printed)))
        ):
            word = word if output.spaces else word.replace(" ", "")
            is_full = len(line) + len(word) >= output.columns or (is_listed and word != ")")
            if at and line != _INDENT and (is_full or not word):
                yield line
                line = _INDENT
            line += word if line == _INDENT or not word or (at and not output.spaces) else f" {word}"
    yield f"{line}{closing}\n"
