"""The preprocessor's whole numbers and conditions."""

import operator
import re
from collections.abc import Callable
from typing import Any

from coding.errors import InputError

_LARGEST = 2**63
_COMPARISONS: dict[str, Callable[[Any, Any], bool]] = {
    "==": operator.eq,
    "=": operator.eq,
    "!=": operator.ne,
    "<=": operator.le,
    ">=": operator.ge,
    "<": operator.lt,
    ">": operator.gt,
}
_INNERMOST = re.compile(r"\(([^()]*)\)")
_QUOTED_SIGNS = {ord(sign): 0xE000 + ord(sign) for sign in "()<>=!&|"}  # private characters hide them
_LONGEST = 2000  # characters


def _applied(sign: str, a: int, b: int) -> int:
    if (sign in "/%" and not b) or (sign == "^" and not 0 <= b < 64):
        raise InputError(f"the preprocessor cannot compute {a}{sign}{b}")
    quotient = abs(a) // abs(b or 1) * (1 if (a < 0) == (b < 0) else -1)  # towards zero, as in C
    value = (
        a**b
        if sign == "^"
        else {"*": a * b, "/": quotient, "%": a - b * quotient, "+": a + b, "-": a - b}[sign]
    )
    if abs(value) >= _LARGEST:
        raise InputError("a number of the preprocessor is beyond 2^63")
    return int(value)


def calculate(text: str) -> int | None:
    """The value of whole numbers joined by + - * / % ^ and brackets; None for any other text."""
    text = "".join(text.split())
    if len(text) > _LONGEST or not re.fullmatch(r"[-+*/%^()0-9]+", text):
        return None
    while inner := _INNERMOST.search(text):
        if (value := calculate(inner[1])) is None:
            return None
        text = f"{text[: inner.start()]}{value:d}{text[inner.end() :]}".replace(
            f"-{abs(value)}^", f"~{abs(value)}^", value < 0
        )
    tokens: list[Any] = re.split(r"(?<=[0-9])([-+*/%^])", text)
    if not all(re.fullmatch("[-+]*~?[0-9]{1,19}", number) for number in tokens[::2]):
        return None
    signs = [(-1) ** number.count("-") for number in tokens[::2]]
    numbers = [int(number.lstrip("+-").replace("~", "-")) for number in tokens[::2]]
    operators = tokens[1::2]
    for level in ("^", "*/%", "+-"):
        at = 0
        while at < len(operators):
            if operators[at] in level:
                numbers[at : at + 2] = [
                    _applied(operators.pop(at), numbers[at], numbers[at + 1] * signs.pop(at + 1))
                ]
            else:
                at += 1
        numbers, signs = (
            [number * sign for number, sign in zip(numbers, signs, strict=True)],
            [1] * len(numbers),
        )
    return numbers[0]


def _number(text: str) -> int | None:
    """As in FORM, a condition computes nothing outside braces: 1+1 is a text, and so is "2"."""
    return calculate(text) if re.fullmatch("[-+]*[0-9]+", text) else None


def _compared(text: str) -> bool:
    left, *rest = (part.strip() for part in re.split("(==|!=|<=|>=|=|<|>)", text))
    if not rest:
        return left.startswith('"') or bool(_number(left))
    if len(rest) > 2:
        raise InputError(f"cannot read the condition {text.strip()[:40]!r}")
    numbers, texts = (_number(left), _number(rest[1])), (left.strip('"'), rest[1].strip('"'))
    return _COMPARISONS[rest[0]](*(texts if None in numbers else numbers))


def is_true(condition: str) -> bool:
    """Comparisons of numbers or texts, joined by && and ||, which FORM takes from left to right."""
    condition = re.sub('"[^"]*"', lambda quoted: quoted[0].translate(_QUOTED_SIGNS), condition)
    if call := re.search(r"\b(\w+)\(", condition):
        raise InputError(f"#if does not know {call[1][:30]}(); it compares numbers and texts")
    if len(condition) > _LONGEST:
        raise InputError("the condition is too long")
    while inner := _INNERMOST.search(condition):
        value = f"{is_true(inner[1]):d}" if re.search("[=<>&|]", inner[1]) else inner[1]
        condition = condition[: inner.start()] + value + condition[inner.end() :]
    first, *rest = re.split(r"(&&|\|\|)", condition)
    holds = _compared(first)
    for joint, text in zip(rest[::2], rest[1::2], strict=True):
        holds = holds and _compared(text) if joint == "&&" else holds or _compared(text)
    return holds
