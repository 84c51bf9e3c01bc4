"""Expressions as plain text, LaTeX and FORM."""

import itertools
import re
from collections.abc import Callable, Iterator
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from coding.algebra.expression import Denominator, Expression, I, Symbol, denominators_in, fractions_of
from coding.algebra.factors import Component, Dot, Epsilon, Metric
from coding.algebra.listing import tabulate
from coding.algebra.slots import GAMMA5_HV, Gamma5, Index, check_distinct_names
from coding.errors import InputError
from coding.kernels.words import EPSILON, IMAGINARY_WORD, kind_of
from coding.terms import machine
from coding.text import notation
from coding.text.notation import latex_name

_TERMS_PER_PIECE = 20_000


class Style(NamedTuple):
    power: Callable[[Any, int], str]
    quotient: Callable[..., str]  # of a numerator and any divisors; also writes each coefficient
    times: str
    like_form: bool = False  # with FORM's e_ for ε, and no two things of one name


def text_of(factor: Any) -> str:
    if isinstance(factor, Denominator):
        return f"({factor})"
    if isinstance(factor, Symbol):
        return "I" if factor is I else factor.name
    if isinstance(factor, Dot):
        return f"{factor.left}.{factor.right}"
    if isinstance(factor, Component):
        return f"{factor.vector}({factor.index})"
    if isinstance(factor, Metric | Epsilon):
        return notation.call("metric" if isinstance(factor, Metric) else "epsilon", *factor.slots)
    line = [] if factor.line == 1 else [f"line={factor.line}"]
    calls = []
    for is_gamma5, slots in itertools.groupby(factor.slots, lambda slot: isinstance(slot, Gamma5)):
        if is_gamma5:
            calls += [
                notation.call("gamma5", *line, *['scheme="hv"'] * (slot is GAMMA5_HV)) for slot in slots
            ]
        else:
            calls.append(notation.call("gamma", *slots, *line))
    return "*".join(calls) or notation.call("gamma", *line)


def _form_name(name: str) -> str:
    """FORM takes any other name in square brackets."""
    return name if re.fullmatch("[A-Za-z][A-Za-z0-9]*|[i5]_|[0-9]+", name) else f"[{name}]"


def _form_of(factor: Any) -> str:
    if isinstance(factor, Denominator):
        return f"({factor.form()})"
    if isinstance(factor, Symbol):
        return _form_name(factor.name)
    if any(slot is GAMMA5_HV or getattr(slot, "whole", slot) is not slot for slot in factor.slots):
        raise InputError(f"FORM has no notation for {text_of(factor)[:60]}; print it as text or LaTeX")
    names = [_form_name(slot.name) for slot in factor.slots]
    if isinstance(factor, Dot):
        return ".".join(names)
    if isinstance(factor, Component):
        return notation.call(*names)
    if isinstance(factor, Metric | Epsilon):
        return notation.call("d_" if isinstance(factor, Metric) else "e_", *names)
    line = _form_name(str(factor.line))
    return (
        notation.call("g5_", line)
        if names == ["5_"]
        else notation.call("g_" if names else "gi_", line, *names)
    )


def _latex_slot(slot: Any) -> str:
    if isinstance(slot, Gamma5):
        return ""
    name = latex_name(slot.whole.name)
    return (
        name
        if slot.whole is slot
        else rf"\bar{{{name}}}"
        if slot.dimension == 4
        else f"{{{name}}}_{{[{slot.dimension}]}}"
    )


def _latex_power(factor: Any, power: int) -> str:
    exponent = "" if power == 1 else f"^{{{power}}}"
    if isinstance(factor, Denominator):
        return notation.latex_group(factor.latex()) + exponent
    if isinstance(factor, Symbol):
        return "i" if factor is I else latex_name(factor.name) + exponent
    names = [_latex_slot(slot) for slot in factor.slots]
    if isinstance(factor, Dot):
        if factor.left == factor.right:
            return f"{names[0]}^{{2}}" if power == 1 else f"({names[0]}^{{2}}){exponent}"
        return notation.latex_dot(*names) + exponent
    if isinstance(factor, Component):
        return f"{names[0]}^{{{names[1]}}}"
    if isinstance(factor, Metric | Epsilon):
        return ("g" if isinstance(factor, Metric) else r"\varepsilon") + f"^{{{' '.join(names)}}}"
    matrices = " ".join(
        r"\gamma_5"
        if isinstance(slot, Gamma5)
        else rf"\gamma^{{{name}}}"
        if isinstance(slot, Index)
        else rf"{{\not{{{name}}}}}"
        for slot, name in zip(factor.slots, names, strict=True)
    )
    return (
        matrices
        if factor.line == 1 and matrices
        else f"[{matrices or 1}]_{{{latex_name(f'x_{factor.line}')[3:-1]}}}"
    )


TEXT = Style(lambda factor, power: notation.raised(text_of(factor), power), notation.quotient, "*")
FORM = Style(lambda factor, power: notation.raised(_form_of(factor), power), notation.quotient, "*", True)
LATEX = Style(_latex_power, notation.latex_quotient, " ")


def _with_form_epsilons(expression: Expression) -> Expression:
    """ε = i e_, so each tensor brings a factor i and then stands for FORM's."""
    words = expression.packed.words
    counts = (kind_of(words) == EPSILON).sum(axis=1)
    if not counts.any():
        return expression
    words = np.hstack([(IMAGINARY_WORD - 1 + counts)[:, None], words])
    return Expression(machine.normalised(expression.packed.with_words(words)))


def pieces(expression: Expression, style: Style, separator: str = " ") -> Iterator[str]:
    """The text in pieces of many terms. Every term starts with `separator` and its sign."""
    powers, cells, numerators, denominator = tabulate(
        _with_form_epsilons(expression) if style.like_form else expression
    )
    if style.like_form:
        check_distinct_names(factor for factor, _ in powers)
    texts = [style.power(*power) for power in powers]
    leading = np.array([*texts, ""], dtype=object)
    following = np.array([*(style.times + text for text in texts), ""], dtype=object)
    for start in range(0, len(cells), _TERMS_PER_PIECE):
        block = cells[start : start + _TERMS_PER_PIECE]
        values, choices = np.unique(numerators[start : start + _TERMS_PER_PIECE], return_inverse=True)
        heads = []
        for value in values.tolist():
            size = Fraction(abs(value), denominator)
            # Decimal, unlike str, writes integers of any length.
            top, bottom = (str(Decimal(part)) for part in size.as_integer_ratio())
            number = style.quotient(top) if bottom == "1" else style.quotient(top, bottom)
            sign = separator + ("- " if value < 0 else "+ ")
            heads.append((sign if size == 1 else sign + number + style.times, sign + number))
        tokens = np.empty((len(block), block.shape[1] + 1), dtype=object)
        tokens[:, 0] = np.array(heads, dtype=object)[choices, (block[:, 0] == len(powers)).astype(int)]
        tokens[:, 1], tokens[:, 2:] = leading[block[:, 0]], following[block[:, 1:]]
        yield "".join(tokens.ravel().tolist())


def _fraction(top: Expression, below: tuple[tuple[Denominator, int], ...], style: Style) -> str:
    text = render(top, style)
    if below and text[0] == "-":
        return "-" + _fraction(-top, below, style)
    divisors = [style.power(base, -power) for base, power in below]
    if style is LATEX and [power for _, power in below] == [-1]:
        divisors = [below[0][0].latex()]
    return style.quotient(f"({text})" if below and len(top) > 1 and style is not LATEX else text, *divisors)


def render(expression: Expression, style: Style) -> str:
    if denominators_in(expression.packed.words):
        return notation.joined([_fraction(top, below, style) for top, below in fractions_of(expression)])
    text = "".join(pieces(expression, style))
    return "0" if not text else text[3:] if text[1] == "+" else "-" + text[3:]
