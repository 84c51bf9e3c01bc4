"""Headings as people write them: `theta_deg`, `Theta [mrad]`, `beam energy (GeV)`, `√s / MeV`, LaTeX."""

import re
import unicodedata
from collections.abc import Mapping
from typing import NamedTuple

from radcorr._core.units import Kind, is_unit

_BRACKETED = re.compile(r"(?=[\[({]\s*(.*?)\s*[\])}]$)")  # at each opening bracket
_LATEX = re.compile(r"\\(?:mathrm|text|rm|left|right|[,;! ])|[$\\]")
_BEFORE_UNIT = re.compile(r"[\s_]+in[\s_]+|[\s_/,-]+", re.I)
_LETTERS = str.maketrans({"θ": "theta", "δ": "delta", "α": "alpha", "√": "sqrt", "−": "-", "–": "-"})
_LONGEST = 200


class TableField(NamedTuple):
    """A column that a reader understands."""

    kind: Kind | None  # None for words
    aliases: tuple[str, ...] = ()


class Heading(NamedTuple):
    name: str
    unit: str = ""


def plain(text: str) -> str:
    """A name without case, brackets and inner punctuation. A leading sign stays: -t is not t."""
    letters = unicodedata.normalize("NFKC", text).strip().casefold().translate(_LETTERS)
    return letters[:1] + re.sub(r"[\s_\-.^*(){}]", "", letters[1:])


def unbracket(text: str) -> str:
    return text[1:-1].strip() if text[:1] + text[-1:] in ("[]", "()", "{}") else text


def recognise(text: str, fields: Mapping[str, TableField]) -> Heading | None:
    """The field that a heading names, with its unit. A unit in brackets is returned even if it is unknown."""
    if len(text) > _LONGEST:
        return None
    text = _LATEX.sub("", text).strip()
    names = {plain(alias): name for name, field in fields.items() for alias in field.aliases or [name]}
    if plain(text) in names:
        return Heading(names[plain(text)])
    for match in reversed(list(_BRACKETED.finditer(text))):
        if name := names.get(plain(text[: match.start()])):
            return Heading(name, match[1])
    for gap in _BEFORE_UNIT.finditer(text):
        name, unit = names.get(plain(text[: gap.start()])), text[gap.end() :]
        if name and is_unit(unit):
            return Heading(name, unit)
    return None
