"""Executes a script's statements. Each acts on all expressions; Print waits for the end of its module."""

import functools
import itertools
import re
import warnings
from collections import deque
from collections.abc import Callable, Iterator
from typing import NamedTuple

from coding.algebra import Expression, I, Index, Symbol, Vector, as_expression, chisholm, trace4, tracen
from coding.algebra.matrices import Line, contract_epsilons
from coding.algebra.reading import evaluate_expression
from coding.algebra.substitution import substitute
from coding.errors import InputError, RadcorrWarning
from coding.text import syntax
from radcorr._cli.form.names import Names, spin_line
from radcorr._cli.form.statements import Statement, located, read_statements
from radcorr._cli.form.unit_matrices import trace_matrices

_OPTIONS = {
    "symmetrize": {"symmetrize": True},
    "nosymmetrize": {"symmetrize": False},
    "contract": {"contract": True},
    "nocontract": {"contract": False},
    "trick": {},  # these two choose between FORM's methods, and never change the value
    "notrick": {},
}
_PREPARATIONS = ("symbols", "vectors", "indices", "dimension", "unittrace", "local")


class Printed(NamedTuple):
    name: str
    expression: Expression
    term_per_line: bool


def _items(text: str) -> list[str]:
    """FORM separates the items of a statement by commas or blanks."""
    return re.sub(r" ?([=:]) ?", r"\1", " ".join(text.replace(",", " ").split())).split()


def _expanded(names: list[str]) -> list[str]:
    """Names, with ranges such as m1,...,m4 written out."""
    nodes = syntax.parse_list(",".join(names)) if names else ()
    if not all(isinstance(node, syntax.Name) for node in nodes):
        raise InputError("a declaration takes plain names, and ranges such as m1,...,m4")
    return [node.name for node in nodes]  # type: ignore[attr-defined]


class Interpreter:
    def __init__(self) -> None:
        self.names = Names()
        self._default_dimension: int | Symbol = 4
        self._unit = as_expression(4)
        self._requests: dict[str | None, bool] = {}  # what to print, None for all, and whether by term
        self._has_acted = False
        self._upcoming: deque[Statement] = deque()

    def run(self, script: str) -> Iterator[Printed]:
        """Yield what the script prints. Afterwards `names.expressions` holds all results."""
        statements = read_statements(script)
        if not statements:
            raise InputError("line 1: the script has no statements")
        self._upcoming.extend(statements)
        while self._upcoming:
            statement = self._upcoming.popleft()
            if statement.keyword.startswith("."):
                yield from self._end_module()
            else:
                with located(statement):
                    self._execute(statement)
        if statements[-1].keyword != ".end":
            warnings.warn("the script has no .end, so it may be cut short", RadcorrWarning, stacklevel=2)
            yield from self._end_module()

    def _execute(self, statement: Statement) -> None:
        if self._has_acted and statement.keyword in _PREPARATIONS:
            raise InputError(
                "declarations and definitions come before id and traces; put .sort before this one"
            )
        getattr(self, "_" + statement.keyword)(statement.text)

    def _end_module(self) -> Iterator[Printed]:
        for name, expression in self.names.expressions.items():
            if name in self._requests or None in self._requests:
                yield Printed(name, expression, self._requests.get(name, self._requests.get(None, False)))
        self._requests, self._has_acted = {}, False
        self.names.stored = dict(self.names.expressions)

    def _act(self, operation: Callable[[Expression], Expression]) -> None:
        if not self._has_acted:  # from here on, an expression's name still means its definition
            self.names.stored = self.names.expressions | self.names.stored
        self._has_acted = True
        for name, expression in self.names.expressions.items():
            self.names.expressions[name] = operation(expression)

    def _symbols(self, text: str) -> None:
        for name in _expanded(_items(text)):
            self.names.declare(name, Symbol)

    def _vectors(self, text: str) -> None:
        for name in _expanded(_items(text)):
            self.names.declare(name, Vector)

    def _indices(self, text: str) -> None:
        # As in FORM, the dimension after a range belongs to its last index alone.
        items = [item.partition("=") for item in _items(text)]
        dimensions = {name: self._read_dimension(dimension) for name, equals, dimension in items if equals}
        for name in _expanded([name for name, _, _ in items]):
            self.names.declare(name, Index, dimensions.get(name, self._default_dimension))

    def _dimension(self, text: str) -> None:
        self._default_dimension = self._read_dimension("".join(_items(text)) if ":" in text else text.strip())

    def _read_dimension(self, text: str) -> int | Symbol:
        """4, n or n:nn. The second symbol only abbreviates n - 4, so results do without it."""
        if re.fullmatch("0*[1-9][0-9]{0,8}", text):
            return int(text)
        if not re.fullmatch(r"[A-Za-z]\w*(:\w+)?", text):
            raise InputError(f"a dimension is a positive whole number or a symbol, not {text[:30]!r}")
        symbols = [self.names.declare(name, Symbol) for name in text.split(":")]
        return symbols[0]

    def _unittrace(self, text: str) -> None:
        value = self.names.value(text)
        is_number = isinstance(value, Expression) and value.is_number() and value.as_fraction() > 0
        if not is_number and (not isinstance(value, Symbol) or value is I):
            raise InputError("unittrace takes a positive number or a symbol")
        self._unit = value

    def _local(self, text: str) -> None:
        name, equals, value = text.partition("=")
        if not equals:
            raise InputError("expected Local name = expression")
        self.names.check_new(name.strip(), Expression)
        tree = self.names.tree(value, len(name) + 1)
        expression = evaluate_expression(tree, self.names.meaning)
        self.names.expressions.pop(name.strip(), None)  # FORM prints in the order of the latest definitions
        self.names.expressions[name.strip()] = expression

    def _identify(self, text: str) -> None:
        pattern, equals, value = text.partition("=")
        refusal = InputError("id takes a symbol, a vector or a scalar product, without wildcards or options")
        if not equals or not re.fullmatch(
            r"\s*(1\s*/\s*)?[A-Za-z0-9]+\s*(\.\s*[A-Za-z0-9]+\s*)?((\^|\*\*)[-\s()0-9]+)?", pattern
        ):
            raise refusal
        old, new = self.names.value(pattern), self.names.value(value, len(pattern) + 1)
        if isinstance(old, Index) or pattern.strip() in self.names.expressions:
            raise refusal
        substitute(as_expression(0), {old: new})  # to check the rule even where it does not apply
        self._act(lambda expression: substitute(expression, {old: new}, inverse=False))

    def _line_and_options(
        self, keyword: str, text: str, allowed: tuple[str, ...]
    ) -> tuple[Line, dict[str, bool]]:
        options, lines = {}, []
        for item in _items(text):
            if item.lower() in allowed:
                options.update(_OPTIONS[item.lower()])
            else:
                lines.append(item)
        if len(lines) != 1:
            choices = f" and the options {', '.join(allowed)}" if allowed else ""
            raise InputError(f"{keyword} takes one spin line{choices}")
        return spin_line(self.names.value(lines[0])), options

    def _trace4(self, text: str) -> None:
        self._trace(trace4, *self._line_and_options("trace4", text, tuple(_OPTIONS)))

    def _tracen(self, text: str) -> None:
        self._trace(tracen, *self._line_and_options("tracen", text, ()))

    def _trace(self, method: Callable[..., Expression], line: Line, options: dict[str, bool]) -> None:
        trace = functools.partial(method, line=line, unit=self._unit, **options)
        following = itertools.takewhile(
            lambda statement: statement.keyword.startswith("trace"), self._upcoming
        )
        items = (item for statement in itertools.islice(following, 8) for item in _items(statement.text))
        later = [int(item) for item in items if re.fullmatch("[0-9]{1,9}", item) and int(item) != line]
        self._act(lambda expression: trace_matrices(expression, line, trace, later))

    def _chisholm(self, text: str) -> None:
        line, options = self._line_and_options("chisholm", text, ("symmetrize", "nosymmetrize"))
        self._act(lambda expression: chisholm(expression, line, unit=self._unit, **options))

    def _contract(self, text: str) -> None:
        if text.strip() not in ("", "0"):
            raise InputError("contract takes no argument but 0; it contracts all pairs")
        self._act(contract_epsilons)

    def _print(self, text: str) -> None:
        term_per_line = False
        chosen: list[str | None] = []
        for item in _items(re.sub(r"([-+])\s*", r" \1", text)):
            if re.fullmatch("[-+](s+|f)", item.lower()):
                term_per_line = term_per_line if item[1] in "fF" else item[0] == "+"
            elif item in self.names.expressions:
                chosen.append(item)
            else:
                raise InputError(f"Print takes +s and the names of expressions, not {item[:30]!r}")
        self._requests.update(dict.fromkeys(chosen or [None], term_per_line))
