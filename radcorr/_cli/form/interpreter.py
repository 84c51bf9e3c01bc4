"""Runs a script a module at a time: its declarations and definitions, then its operations, then Print."""

import dataclasses
import re
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from coding.algebra import Expression, I, Symbol, as_expression
from coding.errors import InputError, RadcorrWarning
from radcorr._cli.form import operations
from radcorr._cli.form.brackets import Bracket, read_bracket
from radcorr._cli.form.declarations import DECLARATIONS, declare
from radcorr._cli.form.languages import Format, read_format
from radcorr._cli.form.names import Names
from radcorr._cli.form.output import Printed, written
from radcorr._cli.form.preprocessor import MAX_STEPS, Preprocessor, arguments_of
from radcorr._cli.form.source import Files
from radcorr._cli.form.spelling import with_plain_names
from radcorr._cli.form.statements import Statement, items_of, read_statements

_SPECIFICATIONS = ("drop", "ndrop", "skip", "nskip", "hide", "nhide", "unhide")
_ESCAPES = {"%%": "%", "\\n": "\n", "\\t": "\t", "\\b": "\\", '\\"': '"', "\\\\": "\\"}


@dataclass
class _Module:
    statements: list[Statement] = field(default_factory=list)  # those that act on expressions
    prints: dict[str | None, str | None] = field(default_factory=dict)  # layouts by name, with None for all
    bracket: Bracket | None = None
    chosen: dict[str, set[str]] = field(default_factory=lambda: {key: set() for key in _SPECIFICATIONS[::2]})


@dataclass(frozen=True)
class _Settings:
    """What .store takes back to its state at .global."""

    unit: Expression = field(default_factory=lambda: as_expression(4))
    format: Format = field(default_factory=Format)


class Interpreter:
    def __init__(
        self,
        files: Files | None = None,
        variables: Mapping[str, str] | None = None,
        max_lines: int = MAX_STEPS,
        language: str | None = None,
    ) -> None:
        """`language` overrides the script's Format."""
        self._files, self._language = files or Files(), language
        self._preprocessor = Preprocessor(self._files, variables or {}, max_lines)
        self._clear()

    def _clear(self) -> None:
        self.names, self._module = Names(), _Module()
        self._settings = self._global_settings = _Settings()
        self._globals: set[str] = set()
        self._hidden: set[str] = set()
        self._brackets: dict[str, Bracket | None] = {}

    def run(self, script: str) -> Iterator[Printed | str]:
        """Yield what the script prints and writes. Afterwards `names.expressions` holds all results."""
        statements = read_statements(self._preprocessor.run(script))
        if not statements:
            raise InputError("line 1: the script has no statements")
        if statements[-1].keyword != ".end":
            warnings.warn("the script has no .end, so it may be cut short", RadcorrWarning, stacklevel=2)
            statements.append(Statement(".end", "", statements[-1].origin))
        for statement in statements:
            with statement.located():
                if statement.keyword.startswith("."):
                    yield from self._end_module(statement.keyword)
                elif statement.keyword.startswith("#"):
                    yield from self._instruction(statement.keyword, statement.text)
                else:
                    self._read(statement)
        self._files.save()

    def _read(self, statement: Statement) -> None:
        keyword, text, module = statement.keyword, statement.text, self._module
        if keyword in operations.KEYWORDS:
            module.statements.append(statement)
        elif keyword in DECLARATIONS:
            declare(self.names, keyword, text)
        elif keyword in ("local", "global"):
            self._define(text, keyword == "global")
        elif keyword in _SPECIFICATIONS:
            names = self._expressions(items_of(text), keyword) or set(self.names.expressions)
            chosen = module.chosen[keyword.removeprefix("n")]
            (chosen.difference_update if keyword.startswith("n") else chosen.update)(names)
        elif keyword in ("print", "nprint"):
            self._print(text, keyword)
        elif keyword in ("brackets", "antibrackets"):
            module.bracket = read_bracket(text, self.names, keyword == "antibrackets")
        elif keyword == "format":
            self._settings = dataclasses.replace(
                self._settings, format=read_format(text, self._settings.format)
            )
        elif keyword == "unittrace":
            value = self.names.value(text)
            is_number = isinstance(value, Expression) and value.is_number() and value.as_fraction() > 0
            if not is_number and (not isinstance(value, Symbol) or value is I):
                raise InputError("unittrace takes a positive number or a symbol")
            self._settings = dataclasses.replace(self._settings, unit=value)
        elif not re.fullmatch(r"[A-Za-z][\w\s,=]*", text):  # On, Off and the like change no value
            raise InputError("expected the name of an option, as in Off Statistics")

    def _define(self, text: str, is_global: bool) -> None:
        if self._module.statements:
            raise InputError("definitions come before id and traces; put .sort before this one")
        name, equals, value = text.partition("=")
        if not equals:
            raise InputError("expected Local name = expression")
        self.names.check_new(name := name.strip(), Expression)
        expression = self.names.expression(value, len(text) - len(value))
        self.names.expressions.pop(name, None)  # FORM prints in the order of the latest definitions
        self.names.expressions[name] = expression
        for chosen in (self._hidden, *self._module.chosen.values()):  # they meant the old expression
            chosen.discard(name)
        (self._globals.add if is_global else self._globals.discard)(name)

    def _expressions(self, items: list[str], keyword: str) -> set[str]:
        for item in items:
            if item not in self.names.expressions:
                raise InputError(
                    f"{keyword.capitalize()} takes the names of expressions, and {item!r:.200} is none"
                )
        return set(items)

    def _print(self, text: str, keyword: str) -> None:
        if '"' in text:
            raise InputError("Print with a text is not supported; use #message or #write after .sort")
        layout, names = "", []
        for item in items_of(re.sub(r"([-+])\s*", r" \1", text)):
            if not re.fullmatch("[-+](s+|f|terms)", item.lower()):
                names.append(item)
            elif item[1] not in "fF":
                layout = "" if item[0] == "-" else "terms" if item == "+terms" else "s"
        chosen = self._expressions(names, keyword) or [None]
        self._module.prints.update(dict.fromkeys(chosen, layout if keyword == "print" else None))

    def _printed(self, name: str, expression: Expression, layout: str = "") -> Printed:
        output = self._settings.format
        output = output._replace(language=self._language or output.language)
        return Printed(name, expression, output, self._brackets.get(name), layout)

    def _end_module(self, kind: str) -> Iterator[Printed]:
        names, module, self._module = self.names, self._module, _Module()
        steps = operations.Operations(names, self._settings.unit, module.statements).read()
        for keyword in ("skip", "drop"):  # neither reaches an expression that is coming out of hiding
            module.chosen[keyword] -= module.chosen["unhide"] & self._hidden
        self._hidden = self._hidden - module.chosen["unhide"] | module.chosen["hide"]
        for name, expression in list(names.expressions.items()):
            if name in module.chosen["drop"]:
                del names.expressions[name], expression
                names.stored.pop(name, None)
                continue
            is_active = name not in self._hidden and name not in module.chosen["skip"]
            if is_active:
                for step in steps:
                    expression = step(expression)[0]
                names.expressions[name], self._brackets[name] = expression, module.bracket
            layout = module.prints.get(name, module.prints.get(None) if is_active else None)
            if layout is not None:
                yield self._printed(name, expression, layout)
        names.stored.update(names.expressions)
        names.brackets = {name: bracket.groups for name, bracket in self._brackets.items() if bracket}
        if kind == ".global":
            self._global_settings = self._settings
            names.make_global()
        elif kind == ".store":
            self._settings = self._global_settings
            names.store(self._globals)
        elif kind == ".clear":
            self._clear()

    def _instruction(self, keyword: str, text: str) -> Iterator[str]:
        if keyword == "#message":
            yield f"~~~{text}\n"
            return
        match = re.fullmatch(r'(?:<([^>]*)>)?[\s,]*(?:"((?:\\.|[^"\\])*)"(.*))?', text.rstrip("; \t"))
        file = (match[1] or "").strip() if match else ""
        if not match or (match[2] is None if keyword == "#write" else not file):
            raise InputError(f"expected {keyword} <file>" + ' "text",arguments' * (keyword == "#write"))
        if keyword != "#write":
            self._files.restart(file, keep=keyword == "#append")
        elif file:
            self._files.write(file, self._formatted(match[2], match[3]))
        else:
            yield self._formatted(match[2], match[3])

    def _formatted(self, template: str, arguments: str) -> str:
        """%E is an expression as its last module left it, %e the same with its end, and %s a text."""
        waiting = iter(arguments_of(arguments.lstrip(" ,\t")))

        def filled(mark: re.Match[str]) -> str:
            if mark[0] in _ESCAPES:
                return _ESCAPES[mark[0]]
            argument = next(waiting, "")
            if mark[0] == "%s":
                return argument.strip('"')
            name = with_plain_names(argument).partition("(")[0]
            if mark[0] not in ("%e", "%E") or name not in self.names.stored:
                raise InputError("#write takes %s, and %e or %E with an expression of an earlier module")
            printed = self._printed(name, self.names.stored[name])
            return written(printed) + ("\n" if printed.format.is_fortran else ";\n") * (mark[0] == "%e")

        return re.sub(r'%.|\\[ntb"\\]', filled, template) + "\n"
