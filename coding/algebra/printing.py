"""Expressions as plain text, LaTeX and FORM."""

import itertools
import re
import unicodedata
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

_TERMS_PER_PIECE = 20_000
_GREEK = re.compile(
    "alpha|beta|[gG]amma|[dD]elta|epsilon|zeta|eta|[tT]heta|iota|kappa|[lL]ambda|mu|nu|[xX]i|[pP]i|rho|[sS]igma|tau"
    "|[uU]psilon|[pP]hi|chi|[pP]si|[oO]mega"
)


class Style(NamedTuple):
    power: Callable[[Any, int], str]
    number: Callable[[str, str], str]  # from the digits of numerator and denominator
    times: str
    like_form: bool = False  # with FORM's e_ for ε, and no two things of one name


def _call(name: str, *arguments: Any) -> str:
    return f"{name}({','.join(map(str, arguments))})"


def _plain_power(base: str, power: int) -> str:
    return base if power == 1 else f"{base}^{power}"


def _plain_number(numerator: str, denominator: str) -> str:
    return numerator if denominator == "1" else f"{numerator}/{denominator}"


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
        return _call("metric" if isinstance(factor, Metric) else "epsilon", *factor.slots)
    line = [] if factor.line == 1 else [f"line={factor.line}"]
    calls = []
    for is_gamma5, slots in itertools.groupby(factor.slots, lambda slot: isinstance(slot, Gamma5)):
        if is_gamma5:
            calls += [_call("gamma5", *line, *['scheme="hv"'] * (slot is GAMMA5_HV)) for slot in slots]
        else:
            calls.append(_call("gamma", *slots, *line))
    return "*".join(calls) or _call("gamma", *line)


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
        return _call(*names)
    if isinstance(factor, Metric | Epsilon):
        return _call("d_" if isinstance(factor, Metric) else "e_", *names)
    line = _form_name(str(factor.line))
    return _call("g5_", line) if names == ["5_"] else _call("g_" if names else "gi_", line, *names)


def _spelled(text: str) -> str:
    """μ as mu and Γ as Gamma, since pdfLaTeX has no Greek letters in its input."""
    name = unicodedata.name(unicodedata.normalize("NFKC", text)[0], "") if len(text) == 1 else ""
    if not name.startswith("GREEK"):
        return text
    word = name.split()[-1].lower().replace("lamda", "lambda")
    return word.capitalize() if text.isupper() else word


def latex_name(name: str) -> str:
    """mu1 is μ₁ and m_e has its subscript; a longer word is set as one, and never as a command."""

    def word(text: str) -> str:
        if _GREEK.fullmatch(spelled := _spelled(text)):
            return "\\" + spelled
        return text if len(text) == 1 or text.isdigit() else r"\mathrm{" + text.replace("_", r"\_") + "}"

    stem, _, subscript = name.partition("_")
    if not subscript:
        stem = name.rstrip("0123456789")
        subscript = name[len(stem) :]
    return word(stem) + (f"_{{{word(subscript)}}}" if subscript else "")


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
        return rf"\left({factor.latex()}\right){exponent}"
    if isinstance(factor, Symbol):
        return "i" if factor is I else latex_name(factor.name) + exponent
    names = [_latex_slot(slot) for slot in factor.slots]
    if isinstance(factor, Dot):
        if factor.left == factor.right:
            return f"{names[0]}^{{2}}" if power == 1 else f"({names[0]}^{{2}}){exponent}"
        return rf"({names[0]} \cdot {names[1]}){exponent}"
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


TEXT = Style(lambda factor, power: _plain_power(text_of(factor), power), _plain_number, "*")
FORM = Style(lambda factor, power: _plain_power(_form_of(factor), power), _plain_number, "*", True)
LATEX = Style(_latex_power, lambda top, bottom: top if bottom == "1" else rf"\frac{{{top}}}{{{bottom}}}", " ")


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
            number = style.number(str(Decimal(size.numerator)), str(Decimal(size.denominator)))
            sign = separator + ("- " if value < 0 else "+ ")
            heads.append((sign if size == 1 else sign + number + style.times, sign + number))
        tokens = np.empty((len(block), block.shape[1] + 1), dtype=object)
        tokens[:, 0] = np.array(heads, dtype=object)[choices, (block[:, 0] == len(powers)).astype(int)]
        tokens[:, 1], tokens[:, 2:] = leading[block[:, 0]], following[block[:, 1:]]
        yield "".join(tokens.ravel().tolist())


def _fraction(top: Expression, below: tuple[tuple[Denominator, int], ...], style: Style) -> str:
    """A numerator over its denominators, after its sign."""
    text = "".join(pieces(top, style))
    if not below:
        return text
    sign = text[:3]
    text = render(-top if "-" in sign else top, style)
    bottom = style.times.join(style.power(base, -power) for base, power in below)
    if style is LATEX:
        return sign + style.number(text, below[0][0].latex() if [n for _, n in below] == [-1] else bottom)
    return sign + (f"({text})" if len(top) > 1 else text) + (f"/({bottom})" if below[1:] else f"/{bottom}")


def render(expression: Expression, style: Style) -> str:
    if denominators_in(expression.packed.words):
        text = "".join(_fraction(top, below, style) for top, below in fractions_of(expression))
    else:
        text = "".join(pieces(expression, style))
    return "0" if not text else text[3:] if text[1] == "+" else "-" + text[3:]
