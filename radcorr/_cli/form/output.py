"""Writes a script's results."""

from collections.abc import Iterator

from coding.algebra import printing
from coding.algebra.expression import Expression
from radcorr._cli.form.interpreter import Printed
from radcorr._cli.form.unit_matrices import without_unit_matrices

_COLUMNS = 79
_INDENT = "\n    "
_MOST_FILLED = 2000  # terms; a longer expression has one on each line
_STYLES = {"form": printing.FORM, "text": printing.TEXT, "latex": printing.LATEX}


def value_text(expression: Expression, style: str) -> str:
    """The expression on one line."""
    return printing.render(
        expression if style == "form" else without_unit_matrices(expression), _STYLES[style]
    )


def assignment(printed: Printed, style: str) -> Iterator[str]:
    """`F = ...;` in pieces, so that a long result is never held as one text."""
    name, expression, term_per_line = printed
    if style != "form":
        expression = without_unit_matrices(expression)
    line = f"{printing.latex_name(name) if style == 'latex' else name} ="
    pieces = printing.pieces(expression, _STYLES[style], _INDENT)
    if expression and (term_per_line or len(expression) > _MOST_FILLED):
        yield line + " "
        yield next(pieces).lstrip()
        yield from pieces
    else:
        first, *others = "".join(pieces).split(_INDENT)[1:] or ["0"]
        line += " " + first.removeprefix("+ ").replace("- ", "-", 1)
        for term in others:
            if len(line) + len(term) >= _COLUMNS:
                yield line
                line = _INDENT + term
            else:
                line += " " + term
        yield line
    yield ";\n" if style == "form" else "\n"
