"""FORM's preprocessor. It runs over the whole script first, so that a mistake shows before any work."""

import re
import time
from collections import ChainMap
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from coding.errors import InputError, LimitError
from radcorr._cli.form.calculator import calculate, is_true
from radcorr._cli.form.source import Files, Origin, SourceLine, lines_of, located
from radcorr._cli.form.spelling import with_ranges

MAX_STEPS = 100_000
_MOST_CHARACTERS = 1 << 25
_DEEPEST = 100
_INSTRUCTION = re.compile(r"\s*#\s*([A-Za-z]+|[-+:]|)\s*(.*)")
_VARIABLE = re.compile(r"`([^`']*)'")
_OLD_VARIABLE = re.compile(r"'(\w+)'")  # FORM 2 had the same quote on both sides
_BRACES = re.compile(r"\{([^{}]*)\}")
_ENDS = {"do": "enddo", "procedure": "endprocedure", "if": "endif", "ifdef": "endif", "ifndef": "endif"}
_IGNORED = ("-", "+", ":", "close", "printtimes", "show")
_FOR_THE_RUN = ("message", "write", "create", "append")
_NEVER = ("system", "pipe", "external", "toexternal", "fromexternal", "setexternal", "rmexternal", "remove")


class Instruction(NamedTuple):
    """One that acts while the script runs, such as #write."""

    origin: Origin
    keyword: str
    text: str


def arguments_of(text: str, separators: str = ",") -> list[str]:
    """Split outside brackets and quotes."""
    parts, depth, start = [], 0, 0
    for match in re.finditer(r'"(?:\\.|[^"\\])*"|\\.|.', text):
        depth += (match[0] in ("(", "[", "{")) - (match[0] in (")", "]", "}"))
        if not depth and match[0] in set(separators):
            parts.append(text[start : match.start()])
            start = match.end()
    return [part.strip() for part in (*parts, text[start:])]


def _instruction(line: SourceLine) -> tuple[str, str] | None:
    match = "#" in line.text and _INSTRUCTION.match(line.text)
    return (match[1].lower(), match[2].strip()) if match else None


def _block(lines: Iterator[SourceLine], keyword: str, text: str) -> list[tuple[str, str, list[SourceLine]]]:
    """The lines up to the matching end, in branches at #else and #elseif, each with its instruction."""
    branches: list[tuple[str, str, list[SourceLine]]] = [(keyword, text, [])]
    depth, end = 0, _ENDS[keyword]
    for line in lines:
        word, rest = _instruction(line) or ("", "")
        if (depth := depth + (_ENDS.get(word) == end) - (word == end)) < 0:
            return branches
        if not depth and end == "endif" and word in ("else", "elseif"):
            branches.append((word, rest, []))
        else:
            branches[-1][2].append(line)
    raise InputError(f"#{keyword} has no #{end}")


class Preprocessor:
    def __init__(self, files: Files, variables: Mapping[str, str], max_steps: int = MAX_STEPS) -> None:
        self._files, self._max_steps = files, max_steps
        built_in = {"NAME_": files.script, "VERSION_": "4", "SUBVERSION_": "3", "DATE_": time.asctime()}
        self._variables = ChainMap({**built_in, **variables})
        self._procedures: dict[str, tuple[list[str], list[SourceLine]]] = {}
        self._output: list[SourceLine | Instruction] = []
        self._steps = self._characters = self._depth = 0
        self._has_ended = False

    def run(self, script: str) -> list[SourceLine | Instruction]:
        self._process(lines_of(script))
        return self._output

    def _process(self, lines: Sequence[SourceLine]) -> None:
        waiting = iter(lines)
        for line in waiting:
            origin, text = line
            if self._has_ended:
                return
            if text.startswith("*"):
                continue
            if "#" in text and (instruction := _instruction(line)):
                with located(origin):
                    self._obey(origin, *instruction, waiting)
                continue
            if "`" in text or "'" in text or "{" in text:
                with located(origin):
                    line = SourceLine(origin, self._expanded(re.sub(r";\s*\*.*", ";", text)))
            self._output.append(line)
            self._has_ended = text.lstrip()[:4].lower() == ".end"

    def _nested(self, lines: Sequence[SourceLine], variables: dict[str, str] | None = None) -> None:
        """With `variables` the lines get a scope of their own."""
        self._steps, self._depth = self._steps + 1 + len(lines), self._depth + 1
        self._count(sum(len(line.text) for line in lines))
        if self._depth > _DEEPEST:
            raise LimitError(
                f"loops, calls and includes are nested more than {_DEEPEST} deep; is one endless?"
            )
        if self._steps > self._max_steps:
            raise LimitError(
                f"loops, calls and includes give over {self._max_steps} lines; raise it with --max-lines"
            )
        outer = self._variables
        self._variables = outer if variables is None else outer.new_child(variables)
        self._process(lines)
        self._variables, self._depth = outer, self._depth - 1

    def _count(self, characters: int) -> None:
        self._characters += characters
        if self._characters > _MOST_CHARACTERS * max(1, self._max_steps // MAX_STEPS):
            raise LimitError("the preprocessor makes too much text; raise the limit with --max-lines")

    def _value(self, match: re.Match[str]) -> str:
        if match[1] not in self._variables:
            raise InputError(f"`{match[1][:30]}' has no value; give it one with #define or -D")
        self._count(len(self._variables[match[1]]) + 100)
        return self._variables[match[1]]

    def _expanded(self, text: str) -> str:
        def computed(match: re.Match[str]) -> str:
            return match[0] if (value := calculate(match[1])) is None else str(value)

        def old_value(match: re.Match[str]) -> str:
            return self._value(match) if match[1] in self._variables else match[0]

        for _ in range(_DEEPEST):
            filled = _VARIABLE.sub(self._value, text) if "`" in text else _OLD_VARIABLE.sub(old_value, text)
            if text == (text := _BRACES.sub(computed, filled)):
                return text
        raise LimitError("a variable of the preprocessor refers to itself")

    def _obey(self, origin: Origin, keyword: str, text: str, following: Iterator[SourceLine]) -> None:
        if keyword in ("if", "ifdef", "ifndef"):
            branches = _block(following, keyword, text)
            self._nested(next((lines for word, test, lines in branches if self._holds(word, test)), []))
        elif keyword in ("do", "procedure"):
            getattr(self, f"_{keyword}")(text, _block(following, keyword, text)[0][2])
        elif keyword in ("define", "redefine", "undefine"):
            self._define(keyword, self._expanded(text))
        elif keyword in ("call", "include"):
            getattr(self, f"_{keyword}")(self._expanded(text))
        elif keyword in _FOR_THE_RUN:
            text = self._expanded(text)
            if keyword != "message" and (file := re.match("<([^>]+)>", text)):
                self._files.announce(file[1].strip())
            self._output.append(Instruction(origin, f"#{keyword}", text))
        elif keyword in _NEVER:
            raise InputError(f"#{keyword} is never run; do that step outside the script")
        elif keyword in ("else", "elseif", *_ENDS.values()):
            raise InputError(f"#{keyword} has no beginning")
        elif keyword not in _IGNORED:
            raise InputError(
                f"#{keyword[:30] or text[:1]} is not supported; write out what it stands for, or use FORM"
            )

    def _holds(self, keyword: str, text: str) -> bool:
        if keyword in ("ifdef", "ifndef"):
            if not (name := re.fullmatch(r"\(?\s*[`']([^*]*)'\s*\)?\s*(?:\*.*)?", text)):
                raise InputError(f"#{keyword} takes one variable, such as `N'")
            return bool(self._variables.get(self._expanded(name[1]))) == (keyword == "ifdef")
        if keyword == "else":
            return True
        text = re.sub(
            r"(?i)isdefined\((\w+)\)", lambda name: f"{name[1] in self._variables:d}", self._expanded(text)
        )
        return is_true(text.rstrip("; \t"))

    def _define(self, keyword: str, text: str) -> None:
        if not (match := re.fullmatch(r'(\w+)\s*(?:"(.*?)")?[\s;]*(?:\*.*)?', text)):
            raise InputError(f'expected #{keyword} NAME "value"; variables with arguments are not supported')
        name, scopes = match[1], self._variables.maps
        scope = scopes[0] if keyword == "define" else next((one for one in scopes if name in one), scopes[0])
        if keyword == "undefine":
            scope.pop(name, None)
        else:
            scope[name] = "1" if match[2] is None else match[2].replace('\\"', '"')

    def _do(self, text: str, body: list[SourceLine]) -> None:
        """Only the loop's own variable ends with it. What the body defines stays."""
        name, _, values = (part.strip() for part in self._expanded(text).rstrip("; ").partition("="))
        scope = self._variables.maps[0]
        hidden = {name: scope[name]} if name in scope else {}
        for value in self._loop_values(name, values):
            scope[name] = value
            self._nested(body)
        scope.pop(name, None)
        scope.update(hidden)

    def _loop_values(self, name: str, values: str) -> Iterator[str]:
        if re.fullmatch(r"\w+", name) and values.startswith("{") and values.endswith("}"):
            yield from arguments_of(with_ranges(values[1:-1]), ",|")
            return
        numbers = [number for part in values.split(",") if (number := calculate(part)) is not None]
        if (
            not re.fullmatch(r"\w+", name)
            or len(numbers) not in (2, 3)
            or values.count(",") >= len(numbers)
            or numbers[2:] == [0]
        ):
            raise InputError("expected #do i = first,last or first,last,step or {a,b,c}")
        value, last, step = (*numbers, 1)[:3]
        while (last - value) * step >= 0 and not self._has_ended:
            yield str(value)
            if (now := calculate(self._variables.get(name, ""))) is None:  # the body may have redefined it
                raise InputError(f"the loop's variable {name} is no longer a number")
            value = now + step

    def _procedure(self, text: str, body: list[SourceLine]) -> None:
        name, parameters = self._head(text)
        self._procedures[name] = parameters, body

    def _head(self, text: str) -> tuple[str, list[str]]:
        if not (match := re.fullmatch(r"(\w+)\s*(?:\((.*)\)|\{(.*)\})?[\s;]*(?:\*[^()]*)?", text)):
            raise InputError("expected the name of a procedure, with any arguments in brackets")
        given = match[2] or match[3]
        return match[1], arguments_of(with_ranges(given), "," if match[2] else ",|") if given else []

    def _call(self, text: str) -> None:
        name, given = self._head(text)
        if name not in self._procedures:
            self._nested(self._files.read(f"{name}.prc"))
        if name not in self._procedures:
            raise InputError(f"{name}.prc does not define the procedure {name}")
        parameters, body = self._procedures[name]
        if parameters and parameters[-1].startswith("?") and len(given) >= len(parameters) - 1:
            given[len(parameters) - 1 :] = [",".join(given[len(parameters) - 1 :])]
        if len(given) != len(parameters):
            raise InputError(f"the procedure {name} takes {len(parameters)} arguments, not {len(given)}")
        self._nested(
            body, {key: value.replace("\\,", ",") for key, value in zip(parameters, given, strict=True)}
        )

    def _include(self, text: str) -> None:
        name, _, fold = text.lstrip("-+").partition("#")
        self._nested(self._files.read(name.strip(' \t;"'), fold.strip()))
