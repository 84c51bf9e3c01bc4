"""What the names of a script mean: FORM's own, and those that the script declares."""

import functools
import re
from collections.abc import Callable, Collection
from typing import Any, NamedTuple

from coding.algebra import (
    GAMMA5,
    Epsilon,
    Expression,
    I,
    Index,
    String,
    Symbol,
    Vector,
    as_expression,
    dot,
    epsilon,
    gamma,
    gamma6,
    gamma7,
)
from coding.algebra.matrices import SpinLine
from coding.algebra.reading import evaluate, evaluate_expression
from coding.errors import InputError
from coding.limits import current_limits
from coding.text import syntax
from coding.text.syntax import ParseError

_CHIRAL = {"6_": gamma6, "7_": gamma7}


def spin_line(value: Any) -> SpinLine:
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


class Function(NamedTuple):
    """A function, tensor or set, which may be declared but not used."""

    name: str
    is_set: bool = False


_KINDS = {Symbol: "a symbol", Vector: "a vector", Index: "an index", Function: "a function"}


class Names:
    def __init__(self) -> None:
        self.declared: dict[str, Symbol | Vector | Index | Function] = {}
        self.expressions: dict[str, Expression] = {}
        self.stored: dict[
            str, Expression
        ] = {}  # as the last module left them, which is what their names mean
        self.brackets: dict[str, Callable[[Expression], dict[Expression, Expression]]] = {}
        self.dimension: int | Symbol = 4
        self._beginnings: dict[str, tuple[Any, ...]] = {}  # of AutoDeclare
        self._expired: set[str] = set()  # by .store, and so free to be declared as something else
        self._global: tuple[set[str], int | Symbol, dict[str, tuple[Any, ...]]] = (set(), 4, {})

    def is_function(self, name: str) -> bool:
        return isinstance(meaning := self._declared(name), Function) and not meaning.is_set

    def check_new(self, name: str, kind: type) -> None:
        """A name may be declared again, but not as something else."""
        if not re.fullmatch("[A-Za-z][A-Za-z0-9]*", name):
            raise InputError(
                f"{name[:30]!r} is no name: FORM's are a letter, then letters and digits, or in [ ]"
            )
        if name in self._expired:
            self._expired.remove(name)
            del self.declared[name]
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
        old = self.declared.get(name)
        self.check_new(name, kind)
        new = self.declared[name] = kind(name, *arguments)
        if isinstance(old, Index) and isinstance(new, Index) and old != new:  # it has a new dimension
            for table in (self.expressions, self.stored):
                table.update({key: value.substitute({old: new}) for key, value in table.items()})
        return new

    def declare_beginning(self, beginning: str, kind: type, *arguments: Any) -> None:
        Names().check_new(beginning, kind)
        self._beginnings[beginning] = (kind, *arguments)

    def _declared(self, name: str) -> Any:
        """AutoDeclare takes the longest beginning that fits."""
        is_new = name not in self.declared or name in self._expired
        fitting = [beginning for beginning in self._beginnings if name.startswith(beginning)]
        if is_new and fitting and name not in (self.stored | self.expressions) and not name.endswith("_"):
            self.declare(name, *self._beginnings[max(fitting, key=len)])
        return self.declared.get(name)

    def make_global(self) -> None:
        self._global = set(self.declared) - self._expired, self.dimension, dict(self._beginnings)

    def store(self, kept: Collection[str]) -> None:
        """Keep the global expressions for later use, and the declarations made global."""
        self.stored = {name: value for name, value in self.stored.items() if name in kept}
        self.expressions = {}
        lasting, self.dimension, beginnings = self._global
        self._expired, self._beginnings = set(self.declared) - lasting, dict(beginnings)

    def meaning(self, name: str) -> Any:
        if name.startswith("bracket_"):
            return _taking(name, 1, functools.partial(self._content, name.removeprefix("bracket_")))
        if self.is_function(name):
            raise InputError(
                f"the function {name} cannot be used; put a symbol such as [{name}(x)] in its place"
            )
        if isinstance(self.declared.get(name), Function):
            raise InputError(f"the set {name} cannot be used; write out its members")
        for table in (self.declared, self.stored, self.expressions):
            if name in table:
                return table[name]
        return _BUILT_IN[name.lower()]

    def _content(self, name: str, outside: Any) -> Expression:
        """F[x], which is written bracket_F(x)."""
        if name not in self.brackets or name not in self.stored or not isinstance(outside, Expression):
            raise InputError(f"{name}[...] needs a Bracket on {name} in an earlier module")
        if len(outside) != 1:
            raise InputError(f"{name}[...] takes one product")
        groups, key = self.brackets[name](self.stored[name]), self._as_form_keeps(outside)
        return groups[key] if key in groups else -groups.get(-key, as_expression(0))

    def _as_form_keeps(self, product: Expression) -> Expression:
        """Without its coefficient, and with each e_ in the order of the declarations, vectors first."""
        coefficient, factors = next(product.terms())
        product, order = product / coefficient, list(self.declared)
        for factor, power in factors:
            if isinstance(factor, Epsilon):
                slots = sorted(factor.slots, key=lambda s: (isinstance(s, Index), order.index(s.name)))
                product *= (1 if epsilon(*slots) == factor else -1) ** power
        count = sum(power for factor, power in factors if isinstance(factor, Epsilon))
        has_i = (count + ((I, 1) in factors)) % 2  # beside the i of each e_ = −iε
        return product * next(((-I) ** count * I**has_i).terms())[0]

    def tree(self, text: str, offset: int = 0) -> syntax.Node:
        """Parse text that starts at `offset` in its statement, and check that every name is known."""
        try:
            tree = syntax.parse(text, current_limits().nesting, in_bulk=True)
            for node in syntax.walk(tree):
                if isinstance(node, syntax.Name | syntax.Call):
                    try:
                        self.meaning(node.name)
                    except KeyError:
                        cause = "is not supported" if node.name.endswith("_") else "has not been declared"
                        raise ParseError(f"{node.name[:200]} {cause}", node.position) from None
        except ParseError as error:
            raise ParseError(error.reason, error.position + offset) from None
        return tree

    def value(self, text: str, offset: int = 0) -> Any:
        return evaluate(self.tree(text, offset), self.meaning)

    def expression(self, text: str, offset: int = 0) -> Expression:
        return evaluate_expression(self.tree(text, offset), self.meaning)
