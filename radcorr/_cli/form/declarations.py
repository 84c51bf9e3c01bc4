"""The statements that declare names."""

import re
from collections.abc import Callable
from typing import Any

from coding.algebra import Index, Symbol, Vector
from coding.errors import InputError
from radcorr._cli.form.names import Function, Names
from radcorr._cli.form.statements import items_of, keyword_of

_KINDS: dict[str, Any] = {"symbols": Symbol, "vectors": Vector, "indices": Index, "functions": Function}
DECLARATIONS = (*_KINDS, "autodeclare", "dimension", "set")


def _dimension(names: Names, text: str) -> int | Symbol:
    """4, n or n:nn. The second symbol only abbreviates n - 4, so results do without it."""
    if re.fullmatch("0*[1-9][0-9]{0,8}", text):
        return int(text)
    if not re.fullmatch(r"[A-Za-z]\w*(:\w+)?", text):
        raise InputError(f"a dimension is a positive whole number or a symbol, not {text[:30]!r}")
    symbols = [names.declare(name, Symbol) for name in text.split(":")]
    return symbols[0]


def declare(names: Names, keyword: str, text: str) -> None:
    record: Callable[..., Any] = names.declare
    if keyword == "autodeclare":
        word, text = re.match(r"(?s)(\w*)(.*)", text).groups()  # type: ignore[union-attr]
        keyword, record = keyword_of(word or "?"), names.declare_beginning
        if keyword not in _KINDS:
            raise InputError("AutoDeclare takes symbols, vectors, indices or functions")
    if keyword == "dimension":
        names.dimension = _dimension(names, "".join(items_of(text)) if ":" in text else text.strip())
        return
    if keyword in ("functions", "set"):  # they may only be declared, so their properties do not matter
        text = re.sub(r"(?s)\([^()]*\)|#\w|:.*", "", text)
    if keyword == "symbols":  # whether one is real or complex matters only to FORM's conjugation
        text = re.sub(r"(?i)#[rci]\b", "", text)
    if "(" in text:
        raise InputError("a range of powers is not supported; drop the high ones with id x^3 = 0")
    for name, equals, dimension in (item.partition("=") for item in items_of(text)):
        if keyword == "indices":
            record(name, Index, _dimension(names, dimension) if equals else names.dimension)
        elif keyword == "set":
            record(name + equals, Function, True)
        else:
            record(name + equals, _KINDS[keyword])
