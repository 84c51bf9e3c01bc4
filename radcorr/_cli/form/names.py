"""What the names of a script mean: FORM's own, and those that the script declares."""

import re
from collections.abc import Callable
from typing import Any

from coding.algebra import (
    GAMMA5,
    Expression,
    I,
    Index,
    String,
    Symbol,
    Vector,
    dot,
    epsilon,
    gamma,
    gamma6,
    gamma7,
)
from coding.algebra.matrices import Line
from coding.algebra.reading import evaluate
from coding.errors import InputError
from coding.limits import current_limits
from coding.text import syntax
from coding.text.syntax import ParseError

_CHIRAL = {"6_": gamma6, "7_": gamma7}


def spin_line(value: Any) -> Line:
    if isinstance(value, Index):
        return value.name
    if isinstance(value, Expression) and value.is_number() and value.as_fraction().denominator == 1:
        return value.as_fraction().numerator
    raise InputError(f"a spin line is a whole number or an index, not {repr(value)[:30]}")


def _matrices(line: Any, *slots: Any) -> Expression:
    label = spin_line(line)
    product: Expression = String(label)
    for slot in slots:
        product *= _CHIRAL[slot](label) if isinstance(slot, str) else gamma(slot, line=label)
    return product


def _taking(name: str, count: int, function: Callable[..., Expression]) -> Callable[..., Expression]:
    def checked(*arguments: Any) -> Expression:
        if len(arguments) != count and (name != "g_" or not arguments):
            raise InputError(f"{name} takes {count} argument{'s' * (count > 1)}, not {len(arguments)}")
        return function(*arguments)

    return checked


_FUNCTIONS: dict[str, tuple[int, Callable[..., Expression]]] = {
    "g_": (1, _matrices),
    "gi_": (1, _matrices),
    "g5_": (1, lambda line: _matrices(line, GAMMA5)),
    "g6_": (1, lambda line: _matrices(line, "6_")),
    "g7_": (1, lambda line: _matrices(line, "7_")),
    "d_": (2, dot),
    "e_": (4, lambda *slots: -I * epsilon(*slots)),
}
_BUILT_IN = {"i_": I, "5_": GAMMA5, "6_": "6_", "7_": "7_"}
_BUILT_IN.update({name: _taking(name, *entry) for name, entry in _FUNCTIONS.items()})
_KINDS = {Symbol: "a symbol", Vector: "a vector", Index: "an index"}


class Names:
    def __init__(self) -> None:
        self.declared: dict[str, Symbol | Vector | Index] = {}
        self.expressions: dict[str, Expression] = {}
        self.stored: dict[
            str, Expression
        ] = {}  # as the last module left them, which is what their names mean

    def check_new(self, name: str, kind: type) -> None:
        """A name may be declared again, but not as something else."""
        if not re.fullmatch("[A-Za-z][A-Za-z0-9]*", name):
            raise InputError(f"{name[:30]!r} is no name: FORM's are a letter, then letters and digits")
        old = (
            type(self.declared[name])
            if name in self.declared
            else Expression
            if name in self.expressions
            else kind
        )
        if old is not kind:
            raise InputError(f"{name} is already {_KINDS.get(old, 'an expression')}")

    def declare(self, name: str, kind: type, *arguments: Any) -> Any:
        self.check_new(name, kind)
        old, new = self.declared.get(name), kind(name, *arguments)
        if old is not None and old != new:  # an index with a new dimension
            for table in (self.expressions, self.stored):
                table.update({key: value.substitute({old: new}) for key, value in table.items()})
        self.declared[name] = new
        return new

    def meaning(self, name: str) -> Any:
        for table in (self.declared, self.stored, self.expressions):
            if name in table:
                return table[name]
        return _BUILT_IN[name.lower()]

    def tree(self, text: str, offset: int = 0) -> syntax.Node:
        """Parse text that starts at `offset` in its statement, and check that every name is known."""
        try:
            tree = syntax.parse(text, current_limits().nesting)
            for node in syntax.walk(tree):
                if isinstance(node, syntax.Name | syntax.Call):
                    try:
                        self.meaning(node.name)
                    except KeyError:
                        cause = "is not supported" if node.name.endswith("_") else "has not been declared"
                        raise ParseError(f"{node.name[:30]} {cause}", node.position) from None
        except ParseError as error:
            raise ParseError(error.reason, error.position + offset) from None
        return tree

    def value(self, text: str, offset: int = 0) -> Any:
        return evaluate(self.tree(text, offset), self.meaning)
